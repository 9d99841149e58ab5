"""What has gone to and come from the graphics card so far, for tests and benchmarks."""

from collections import Counter

# In bytes, as "vertices" and as "texels".
uploads: Counter[str] = Counter()
# As "calls" and as "bytes".
reads: Counter[str] = Counter()

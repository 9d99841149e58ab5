"""What has been sent to the graphics card so far, for tests and benchmarks."""

from collections import Counter

# In bytes, as "vertices" and as "texels".
uploads: Counter[str] = Counter()

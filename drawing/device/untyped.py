"""`gpu.types` for calling its constructors, whose arguments the stubs do not know."""

from typing import Any

import gpu

gpu_types: Any = gpu.types

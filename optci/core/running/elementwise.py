"""Two array functions that also work on plain numbers in compiled code.

With them, one source serves whole arrays in NumPy and single outcomes in a compiled loop.
"""

from typing import Any

import numpy as np


def choose(condition: Any, if_true: Any, if_false: Any) -> Any:
    """`np.where`."""
    return np.where(condition, if_true, if_false)


def everywhere(condition: Any) -> bool:
    """`np.all`."""
    return bool(np.all(condition))

"""An exact model counter whose rules can be read, changed and checked.

The names in `__all__` are public; everything else may change.
"""

from dualcount._api import count, load, parse
from dualcount._errors import Error, InputError, InputWarning, LimitReached
from dualcount._formula import Formula

__version__ = "0.1.0"
__all__ = [
    "Error",
    "Formula",
    "InputError",
    "InputWarning",
    "LimitReached",
    "count",
    "load",
    "parse",
]

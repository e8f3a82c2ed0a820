"""An exact model counter whose rules can be read, changed and checked.

The names in `__all__` are public; everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from dualcount._api.counting import count, load, parse
from dualcount._base.errors import (
    Error,
    InputError,
    InputWarning,
    LimitReached,
    PrologError,
    ProofRejected,
    UnsoundWarning,
)
from dualcount._formula.formula import Formula

if TYPE_CHECKING:
    from dualcount._api.compilation import Circuit, Marginals, compile
    from dualcount._api.enumeration import models
    from dualcount._api.reference import check, matrix, trace
    from dualcount._api.verification import verify
    from dualcount._reference.checking import Verdict
    from dualcount._reference.matrix import Row
    from dualcount._reference.traces import Trace

__version__ = "0.1.0"
__all__ = [
    "Circuit",
    "Error",
    "Formula",
    "InputError",
    "InputWarning",
    "LimitReached",
    "Marginals",
    "PrologError",
    "ProofRejected",
    "Row",
    "Trace",
    "UnsoundWarning",
    "Verdict",
    "check",
    "compile",
    "count",
    "load",
    "matrix",
    "models",
    "parse",
    "trace",
    "verify",
]


def __getattr__(name: str) -> object:
    """All but counting is imported on first use, so that a count starts sooner."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    homes = {"models": "enumeration", "verify": "verification"} | dict.fromkeys(
        ["Circuit", "Marginals", "compile"], "compilation"
    )
    return getattr(import_module(f"{__name__}._api.{homes.get(name, 'reference')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""The flags of the calculi, under their names in the thesis."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from dualcount._base.errors import InputError

FRAMEWORK_FLAGS = ("D_IP", "D_T", "J_P", "J_N", "L", "F", "Check_M", "Check_R")
_SETTINGS = {
    **dict.fromkeys([*FRAMEWORK_FLAGS, "Dual", "U_N", "Top_rules", "Enumerate", "Count"], (0, 1)),
    "Entail": (1, 2, 3, 4),
}
Framework = str | Sequence[int | str]


def framework_values(framework: Framework, wildcards: bool = False) -> list[str]:
    """Eight of "0" and "1", or also "x"."""
    if isinstance(framework, str):
        framework = [sign for sign in framework if sign not in "(), "]
    if not isinstance(framework, Sequence):
        framework = ()
    values = [str(+value if isinstance(value, int) else value).lower() for value in framework]
    if len(values) != 8 or not set(values) <= set("01x" if wildcards else "01"):
        digits = "0, 1 or x" if wildcards else "0 or 1"
        raise InputError(f"a framework is eight of {digits}, for {', '.join(FRAMEWORK_FLAGS)}")
    return values


def checked_options(options: Mapping[str, object]) -> Mapping[str, object]:
    if not isinstance(options, Mapping) or not all(isinstance(name, str) for name in options):
        raise InputError(f"options must map names to values, not {options!r}")
    return options


def settings_of(options: Mapping[str, object]) -> dict[str, int]:
    """Flags and options under their printed names, given in any letter case."""
    printed = {name.lower(): name for name in _SETTINGS}
    settings = {}
    for spelled, value in checked_options(options).items():
        name = printed.get(str(spelled).lower())
        if name is None:
            raise InputError(f"unknown flag {spelled!r}; the flags are {', '.join(_SETTINGS)}")
        allowed = [choice for choice in _SETTINGS[name] if value in (choice, str(choice))]
        if not allowed:
            raise InputError(f"{name} is one of {_SETTINGS[name]}, not {value!r}")
        settings[name] = allowed[0]
    return settings


def flags_of(framework: Framework | None, options: Mapping[str, object]) -> dict[str, int]:
    """`options` win over the framework."""
    values = () if framework is None else framework_values(framework)
    return dict(zip(FRAMEWORK_FLAGS, map(int, values), strict=False)) | settings_of(options)


def is_flag(name: object) -> bool:
    return str(name).lower() in map(str.lower, _SETTINGS)

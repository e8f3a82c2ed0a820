# distutils: extra_compile_args = -O1
"""How a reader in the core reports bad input."""


class Fault(Exception):
    def __init__(self, cause: str, line: int) -> None:
        super().__init__(cause, line)
        self.cause = cause
        self.line = line


def quoted(word: bytes) -> str:
    """A word of the input, made short and printable."""
    text = word[:200].decode("utf-8", "replace")
    return repr(text if len(text) <= 30 else text[:30] + "…")

# distutils: extra_compile_args = -O0
"""What this processor can do."""

from cython.cimports.dualcount_core.words import supports_avx2


def has_avx2() -> bool:
    return supports_avx2()

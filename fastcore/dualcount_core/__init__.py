"""The core, in Cython. Private: programs use the `dualcount` package."""

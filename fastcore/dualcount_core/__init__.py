"""The compiled core. Private: programs use the `dualcount` package."""

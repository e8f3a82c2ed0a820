"""The Prolog reference, as Python sees it: counts, traces, checks and the matrix."""

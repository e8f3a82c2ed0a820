"""Compilation to d-DNNF, its files and its queries. The public name for one is Circuit."""

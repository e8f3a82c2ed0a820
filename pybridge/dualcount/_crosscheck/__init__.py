"""Holds the compiled engines to one another and to the Prolog reference."""

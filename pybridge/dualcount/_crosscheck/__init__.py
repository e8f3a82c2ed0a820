"""Holds the core's engines to one another and to the Prolog reference."""

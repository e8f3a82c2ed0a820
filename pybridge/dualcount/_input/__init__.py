"""From files, Python objects and a call's arguments to a Formula."""

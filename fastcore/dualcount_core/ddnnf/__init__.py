"""d-DNNFs, their files and their queries."""

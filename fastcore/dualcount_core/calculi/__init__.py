"""The calculi of the thesis on the kernel: searches that find one cube after another."""

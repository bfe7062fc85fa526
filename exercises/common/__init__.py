"""What exercises share: sentences, public problems, the endings of a run, and ways to alter a solver."""

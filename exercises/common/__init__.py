"""What many exercises share: sentences, public problems, the branches of a run, and ways to alter a solver."""

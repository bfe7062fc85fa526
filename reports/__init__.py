"""Pages, plots and terminal output, made from result data."""

"""Analysis of functions and runs, and fitting."""

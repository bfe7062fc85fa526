"""Analysis and fitting."""

"""Pure functions that judge an answer on one case."""

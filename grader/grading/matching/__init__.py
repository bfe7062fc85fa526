"""Which method takes the steps that a solver took."""

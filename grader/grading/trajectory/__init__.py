"""Recovers the iterates of a run from what it returned, printed or asked of its oracles."""

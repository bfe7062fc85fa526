"""Rules for the step along a direction."""

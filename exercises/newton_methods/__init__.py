"""Newton's method and its safeguards."""

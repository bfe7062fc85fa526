"""Writes an evaluation as the part of `result.json` that is about one question."""

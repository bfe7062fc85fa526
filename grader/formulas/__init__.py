"""The language in which students and instructors write formulas. No text of theirs is ever run."""

"""Grades a submission by the tests of the source notebook: place them, run them, and mark what they show."""

"""The instructor's assignment file and secret seed."""

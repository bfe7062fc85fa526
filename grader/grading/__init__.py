"""The way through: one exercise, one submission, a class."""

"""The kind of question that is worked on paper: drawn numbers, several parts, and a worked solution."""

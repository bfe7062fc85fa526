"""Which function is meant, and what each of its parameters receives."""

"""How a function is called: what each of its parameters receives."""

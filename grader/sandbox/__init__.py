"""Where student code runs. Only plain data comes back."""

"""Says why points were lost. It reads an evaluation, and has no say in it."""

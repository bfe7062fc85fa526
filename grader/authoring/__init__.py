"""What an instructor declares: questions, exercises, methods and the assignment that sets them."""

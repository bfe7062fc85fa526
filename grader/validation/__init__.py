"""What `optgrade validate` finds out about a question before it is released."""

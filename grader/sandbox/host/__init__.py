"""The grader's side: starts the processes, watches them and validates what they say."""

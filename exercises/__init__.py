"""The built-in syllabus: what each exercise asks, and how it is judged."""

"""`check(function)` inside the student's own kernel.

The grader runs in another process. This package is loaded alone, under a private name, so it imports only
the standard library and, relatively, itself: the names `grader` and `reports` stay the student's.
"""

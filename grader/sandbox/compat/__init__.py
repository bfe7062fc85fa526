"""Makes code written for a student's own machine or notebook run unchanged in the sandbox."""

"""What runs on the student's machine, from the handout's copy of the grader."""

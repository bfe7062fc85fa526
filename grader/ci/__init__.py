"""Course CI: JUnit XML and Markdown summaries, the pytest plug-in and the Gradescope autograder."""

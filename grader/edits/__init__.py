"""The small edits of a program: what undoes a slip in wrong code, and what plants one in right code."""

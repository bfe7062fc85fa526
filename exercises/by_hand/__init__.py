"""Exam problems with small numbers, to be worked on paper."""

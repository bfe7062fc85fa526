"""The course's algorithms, written to be read beside a textbook."""

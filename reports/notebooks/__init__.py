"""A student's notebook, read leniently and rendered with nbconvert."""

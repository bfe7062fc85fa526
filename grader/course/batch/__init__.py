"""Grades a whole class, on worker processes or a cluster, into a folder that a later run can go on with."""

"""The instructor's own notebook, written for nbgrader or Otter, as the source of an assignment."""

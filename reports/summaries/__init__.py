"""The parts of the summaries in Markdown."""

"""LaTeX in Markdown, shown as MathML or as plain Unicode."""

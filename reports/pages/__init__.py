"""What HTML pages are made of: templates, styles, plots, coloured code and safe Markdown."""

"""A study as LaTeX tables and as plots."""

"""Tableaux and networks as SVG, HTML and LaTeX."""

"""The optimum of a cost table, and MODI on it."""

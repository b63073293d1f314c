"""Which sources to open: the capacitated facility location problem, with split or single sourcing."""

"""The TP_ functions, one module for each family."""

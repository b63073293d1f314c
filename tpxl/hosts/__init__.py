"""The programs in which the TP_ functions run. Each is built from the one table of functions."""

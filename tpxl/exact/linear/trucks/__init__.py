"""Whole trips: the fixed-charge transportation problem, with a charge for each trip or each route."""

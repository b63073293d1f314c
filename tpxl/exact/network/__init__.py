"""The cheapest flow along a list of lanes."""

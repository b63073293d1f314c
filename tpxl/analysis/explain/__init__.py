"""The working behind a plan: steps, pivots, ties and checks."""

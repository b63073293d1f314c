"""The optimum of a large table from a shortlist of its cells. A poor shortlist costs time, never correctness."""

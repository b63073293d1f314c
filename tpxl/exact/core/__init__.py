"""The network simplex: its spanning tree, its pivots, whole-number costs and the LEMON fast path."""

"""Read a formula's arguments into a problem and its options."""

"""Read a problem by the formulas that multiply its plan by its costs."""

"""Read the model that Excel Solver or OpenSolver saved in a workbook.

names (the set-up) → evaluation (formulas as linear forms) → model → graph and recognition (which kind of problem) →
doubts (slips in it) → choice (the model, or the tables).
"""

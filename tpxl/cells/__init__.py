"""What a cell, a name, a heading and an address mean, in a formula, a DataFrame and a file alike."""

"""The formulas and names of .xls and .ods files, put into the form that those of .xlsx files have."""

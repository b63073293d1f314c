"""An .xlsx or .xlsm workbook with its formulas, names and tables."""

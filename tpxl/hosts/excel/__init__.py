"""Build, install and check the Excel add-in, and make a workbook live without it."""

"""Write fresh results into a copy of the workbook, and leave the rest of it as it is."""

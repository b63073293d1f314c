"""Write workbooks: templates, recalculated copies, reports and studies."""

"""Find a problem's tables among a sheet's cells."""

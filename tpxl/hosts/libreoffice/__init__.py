"""The TP_ functions in LibreOffice Calc."""

"""The TP_ functions for xlwings Lite, which runs Python inside Excel on a Mac and on the web."""

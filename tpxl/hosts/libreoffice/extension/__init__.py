"""The code inside `tpxl.oxt`. LibreOffice's own Python runs it, so it keeps to Python 3.9 and the standard library.

It imports nothing from the rest of tpxl. LibreOffice starts with `component.py.in`.
"""

"""The look that the templates share, as XlsxWriter format properties."""

from typing import TypeAlias

Style: TypeAlias = dict[str, object]

NAVY, BLUE, GREY, LINE = "#1F3A5F", "#3B78B5", "#5F6B7A", "#D5DAE1"

BASE: Style = {"font_name": "Arial", "font_size": 10}
TITLE: Style = {"bold": True, "font_size": 16, "font_color": NAVY, "valign": "vcenter"}
HINT: Style = {"font_color": GREY}
SECTION: Style = {"bold": True, "font_size": 12, "font_color": NAVY}
BOLD: Style = {"bold": True}
LEFT: Style = {"align": "left"}
RIGHT: Style = {"align": "right"}
WRAPPED: Style = {"text_wrap": True, "valign": "top"}
AFTER_NUMBER: Style = {"align": "left", "indent": 1}
FIGURE: Style = {"bold": True, "font_size": 14, "font_color": NAVY, "align": "left", "valign": "vcenter"}
INPUT: Style = {"bg_color": "#FFFBE6", "font_color": "#1546A0", "border": 1, "border_color": "#E8DFB8"}
QUANTITY: Style = {"bold": True, "bg_color": "#FFF1B8"}
LINK: Style = {"font_color": BLUE, "underline": 1}

TWO_PLACES: Style = {"num_format": "#,##0.00", "align": "right"}
PERCENT: Style = {"num_format": "0.0%", "align": "right"}
CHANGE: Style = {"num_format": "+#,##0.00;-#,##0.00;0.00", "align": "right"}
CHANGE_PERCENT: Style = {"num_format": "+0.0%;-0.0%;0.0%", "align": "right"}

# These suit conditional formats too, which cannot set sizes or alignment.
HEADER: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY}
SUBHEADER: Style = {"bold": True, "font_color": NAVY, "bg_color": "#E9EEF5"}
RULED: Style = {"bottom": 1, "bottom_color": LINE}
IN_USE: Style = {"bold": True, "font_color": "#14532D", "bg_color": "#D3EEDB"}
ATTENTION: Style = {"bold": True, "font_color": "#7A3E00", "bg_color": "#FFDDB0"}
FAULT: Style = {"bold": True, "font_color": "#B42318"}
UNSEEN: Style = {"num_format": ";;;"}
"""Hides text and numbers, but not errors."""
FADED: Style = {"font_color": "#98A2B0"}

CHART_FONT: Style = {"name": "Arial", "size": 9, "color": GREY}
BARS: Style = {"fill": {"color": BLUE}, "gap": 45}
AXIS: Style = {"num_font": CHART_FONT, "line": {"color": LINE}}
GRID: Style = {"visible": True, "line": {"color": LINE}}

"""Which arguments of Excel's functions are single values, and which functions return arrays.

Given an array where one value is due, Excel repeats the function for each element. The engine mostly does not, and may
answer with a plausible number, so the translator arranges the repeating itself. It can do so only for the functions
listed here; any other function with an array argument is not calculated.
"""

# A letter an argument: v for one value, a for an array, x where the engine cannot take the array that Excel can.
# What follows the bar repeats.
_SIGNATURES = {
    "|v": """ABS ACOS ADDRESS ASIN ATAN ATAN2 CEILING CEILING.MATH CHAR CLEAN CODE COMBIN CONCATENATE COS DATE DATEDIF
        DATEVALUE DAY DAYS DEGREES EDATE EOMONTH ERROR.TYPE EVEN EXACT EXP FACT FIND FIXED FLOOR FLOOR.MATH FV HOUR IFNA
        INT ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER ISODD ISTEXT LEFT LEN LN LOG LOG10 LOWER
        MID MINUTE MOD MONTH MROUND NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV NOT NUMBERVALUE ODD PMT POWER PROPER PV
        QUOTIENT RADIANS REPLACE REPT RIGHT ROUND ROUNDDOWN ROUNDUP SEARCH SECOND SIGN SIN SQRT SUBSTITUTE TAN
        TEXT TIME TRIM TRUNC UNICHAR UNICODE UPPER VALUE WEEKDAY WEEKNUM YEAR YEARFRAC""",
    "|a": """AGGREGATE AND AVEDEV AVERAGE AVERAGEA COLUMN COLUMNS CONCAT CORREL COUNT COUNTA COUNTBLANK FILTER FREQUENCY
        GCD GEOMEAN HSTACK INTERCEPT IRR ISREF LCM LINEST MAX MAXA MEDIAN MIN MINA MMULT MODE MODE.SNGL NPV OR PRODUCT
        ROW ROWS RSQ SLOPE SORTBY STDEV STDEV.P STDEV.S STDEVP SUBTOTAL SUM SUMPRODUCT SUMSQ SUMXMY2 TEXTJOIN TEXTSPLIT
        TRANSPOSE VAR VAR.P VAR.S VARP VSTACK XIRR XNPV XOR""",
    "a|x": "CHOOSECOLS CHOOSEROWS DROP SORT TAKE TOCOL TOROW UNIQUE",
    "a|v": """COUNTIF INDEX LARGE OFFSET PERCENTILE PERCENTILE.EXC PERCENTILE.INC QUARTILE QUARTILE.EXC QUARTILE.INC
        SMALL""",
    "v|a": "CHOOSE FORECAST FORECAST.LINEAR LOOKUP XLOOKUP",
    "va|v": "HLOOKUP MATCH RANK RANK.AVG RANK.EQ VLOOKUP XMATCH",
    "av|a": "AVERAGEIF SUMIF",
    "|av": "COUNTIFS",
    "a|av": "AVERAGEIFS MAXIFS MINIFS SUMIFS",
    "|va": "IFS",
    "v|va": "SWITCH",
    "vv|a": "NETWORKDAYS WORKDAY",
}
_SIGNATURE_OF = {name: signature for signature, names in _SIGNATURES.items() for name in names.split()}

PASS_ARRAYS_ON = frozenset({"", "IF", "IFERROR"})
"""The engine applies these element by element itself."""

SELECTORS = frozenset({"CHOOSE", "IFS", "SWITCH"})
"""These return one of their arguments: whole if the choice is a single value, else element by element."""

SPILLING = frozenset(
    {"FILTER", "SORT", "SORTBY", "UNIQUE", "SEQUENCE", "RANDARRAY", "TEXTSPLIT", "XLOOKUP", "LET", "EXPAND"}
    | {"TAKE", "DROP", "HSTACK", "VSTACK", "TOCOL", "TOROW", "CHOOSECOLS", "CHOOSEROWS", "WRAPCOLS", "WRAPROWS"}
)
"""Functions that came with dynamic arrays, so that a formula with one of them is meant to spill."""

RETURN_ARRAYS = SPILLING | {"TRANSPOSE", "MMULT", "FREQUENCY", "LINEST", "OFFSET", "INDIRECT"}


def takes_one_value(function: str, position: int) -> bool | None:
    """None if an array is not supported there."""
    if function not in _SIGNATURE_OF:
        return None
    first, _, repeating = _SIGNATURE_OF[function].partition("|")
    return {"v": True, "a": False}.get((first + repeating * (position + 1))[position])

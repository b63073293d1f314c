"""The published methods, each as a short declaration."""

from functools import partial

from tpxl.heuristics import penalties
from tpxl.heuristics.engine import weights
from tpxl.heuristics.families.chains import AveragePenalty, CheapestThenFollow
from tpxl.heuristics.families.jhm import JumanHoque
from tpxl.heuristics.families.russell import Russell
from tpxl.heuristics.families.scans import FirstLine, LeastWeight, SmallestQuantity, TopLeft
from tpxl.heuristics.families.supply_selection import CostSupply, RihanBilqisSaikhu, SupplySelection
from tpxl.heuristics.families.top_penalty import MinimalTotal, TopPenalty
from tpxl.heuristics.families.two_highest import TwoHighest
from tpxl.heuristics.method import Method
from tpxl.heuristics.tie_rules import CHEAPER_LINE, LARGER_SHIPMENT, MINIMAL_TOTAL_ORDER

_PAPER, _SECONDARY, _ONE_LINE = "the paper", "secondary description", "one-line description"
_textbook = partial(Method, source="Textbook", sourcing="textbook", default=True)
_karagul_sahin = partial(Method, source="Karagul and Sahin 2020", sourcing=_SECONDARY)
_hosseini = partial(Method, source="Hosseini 2017", sourcing=_PAPER)

# fmt: off
KSAM_HALVES = (
    _karagul_sahin(
        "KSAM-WCD", "KSAM, weighted by demand", "LCM on cost × demand ÷ supply.",
        LeastWeight(weights.by_demand_over_supply), aliases=("WCD",),
    ),
    _karagul_sahin(
        "KSAM-WCS", "KSAM, weighted by supply", "LCM on cost × supply ÷ demand.",
        LeastWeight(weights.by_supply_over_demand), aliases=("WCS",),
    ),
)

IN_THE_FIVE_PAPERS = (
    _textbook(
        "NWC", "North-west corner", "Fill the top-left live cell.",
        TopLeft(), aliases=("NWCM", "NWCR", "NCM", "NW", "north-west", "NW corner"),
    ),
    _textbook(
        "RMM", "Row minima", "Fill the cheapest cell of the first live row.",
        FirstLine("rows"), aliases=("row minimum",),
    ),
    _textbook(
        "CMM", "Column minima", "Fill the cheapest cell of the first live column.",
        FirstLine("columns"), aliases=("column minimum",),
    ),
    _textbook(
        "LCM", "Least cost", "Fill the cheapest cell.",
        LeastWeight(), aliases=("minimum cost", "lowest cost", "matrix minima", "matrix minimum", "MMM", "MCM"),
    ),
    _textbook(
        "VAM", "Vogel's approximation",
        "Penalty = second least − least cost. Fill the cheapest cell of the line with the top penalty.",
        TopPenalty(penalties.VOGEL), source="Reinfeld and Vogel 1958", aliases=("Vogel", "Vogel's"),
    ),
    Method(
        "LD-VAM", "Logical development of VAM", "VAM; of the lines with the top penalty, take the cheapest cell's.",
        TopPenalty(penalties.VOGEL, line_ties=(CHEAPER_LINE,)),
        "Das, Babu, Khan, Helal and Uddin 2014", _SECONDARY, default=True,
    ),
    Method(
        "THP", "Two highest penalties",
        "Penalty = greatest − least cost. Of the cheapest cells of the lines with the two highest penalties, fill the "
        "one with the least cost × shipment.",
        TwoHighest(), "Amaliah, Fatichah and Suryani", _PAPER, default=True,
    ),
    Method(
        "IAPC", "Improved average penalty cost",
        "Start in the line with the top mean |row minimum − column minimum|, then always fill the cheapest cell of the "
        "line left over.",
        AveragePenalty(), "Hossain 2020", _PAPER, default=True,
    ),
    _hosseini(
        "TDM1", "Total differences 1", "Fill the cheapest cell of the row with the top total difference.",
        TopPenalty(penalties.TOTAL_DIFFERENCE, axis="rows"), default=True, aliases=("TDM",),
    ),
    Method(
        "TOCM-MT", "Total opportunity cost matrix, minimal total",
        "TDM1 on total opportunity costs, with tie rules; a top row with a 0 may give way to the second row.",
        MinimalTotal(
            penalties.TOTAL_DIFFERENCE, weights.total_opportunity_cost, "rows", MINIMAL_TOTAL_ORDER, (LARGER_SHIPMENT,)
        ),
        "Amaliah, Fatichah and Suryani 2019", _PAPER, default=True,
    ),
    _karagul_sahin(
        "KSAM", "Karagul-Sahin approximation", "Keep the cheaper plan of KSAM-WCD and KSAM-WCS.",
        KSAM_HALVES, default=True,
    ),
    Method(
        "TDM-KSAM", "Total differences on KSAM weights",
        "On cost × (demand ÷ supply + supply ÷ demand), fill the least weight of the column with the top total "
        "difference.",
        TopPenalty(penalties.TOTAL_DIFFERENCE, weights.by_both_ratios, "columns"),
        "Sam'an and Ifriza 2021", _PAPER, default=True,
    ),
    Method(
        "I-TDM", "Improved total difference",
        "On cost ÷ row minimum + cost ÷ column minimum, fill the least weight of the column with the top total "
        "difference.",
        TopPenalty(
            penalties.TOTAL_DIFFERENCE, weights.relative_to_minima, "columns", MINIMAL_TOTAL_ORDER, (LARGER_SHIPMENT,)
        ),
        "Sam'an et al. 2022", _PAPER, default=True,
    ),
    Method(
        "JHM", "Juman and Hoque",
        "Meet each demand from its cheapest source, then move the excess off one source at a time, least gap first.",
        JumanHoque, "Juman and Hoque 2015", "rebuilt from later descriptions", default=True,
    ),
    Method(
        "AHM", "Azad and Hasan", "Ship the smallest supply or demand left through its line's cheapest cell.",
        SmallestQuantity(), "Azad and Hasan 2019", "reconstruction from a one-line description", default=True,
        caveat="reconstruction",
    ),
)

CITED_BY_THE_PAPERS = (
    Method(
        "Russell", "Russell's approximation",
        "Fill the cell with the least cost − greatest live cost of its row − greatest live cost of its column.",
        Russell(), "Russell", _SECONDARY, aliases=("RAM", "Russell's"),
    ),
    _hosseini("TDM2", "Total differences 2", "TDM1 over rows and columns.", TopPenalty(penalties.TOTAL_DIFFERENCE)),
    _hosseini(
        "TDSM", "Total differences squared", "TDM1 with the differences squared.",
        TopPenalty(penalties.SQUARED_DIFFERENCE, axis="rows"),
    ),
    Method(
        "TOCM-VAM", "VAM on total opportunity costs", "VAM on (cost − row minimum) + (cost − column minimum).",
        TopPenalty(penalties.VOGEL, weights.total_opportunity_cost),
        "Mathirajan and Meenakshi 2004", _ONE_LINE, aliases=("VAM-TOC",),
    ),
    Method(
        "TOCM-SUM", "Sums of total opportunity costs",
        "On total opportunity costs, fill the least entry of the line with the top sum.",
        TopPenalty(penalties.LINE_SUM, weights.total_opportunity_cost),
        "Khan, Vilcu, Sultana and Ahmed 2015", _ONE_LINE,
    ),
    Method(
        "EDM", "Extremum difference", "VAM with penalty = greatest − least cost.",
        TopPenalty(penalties.SPREAD), "Kasana and Kumar 2005", _ONE_LINE,
    ),
    Method(
        "HCDM", "Highest cost difference", "VAM with penalty = greatest − second greatest cost.",
        TopPenalty(penalties.DEAREST_GAP), "Rashid 2011", _ONE_LINE,
    ),
    Method(
        "AVAM", "Advanced VAM", "VAM with penalty = the gap between the two least distinct costs.",
        TopPenalty(penalties.DISTINCT_GAP), "Das, Babu, Khan and Uddin 2014", _ONE_LINE,
    ),
    Method(
        "Goyal", "Goyal's VAM", "VAM with the dummy priced at the greatest real cost.",
        TopPenalty(penalties.VOGEL, weights.dear_dummy), "Goyal 1984", _ONE_LINE, aliases=("GVAM",),
    ),
    Method(
        "GMM", "Global minimum", "LCM on cost × the lesser of starting supply and demand.",
        LeastWeight(weights.by_possible_shipment), "Harrath and Kaabi 2018", _SECONDARY,
    ),
    Method(
        "iLCM", "Improved least cost", "Fill the cheapest cell, then once the cheapest cell of the line left over.",
        CheapestThenFollow(), "Uddin et al. 2016", _PAPER,
    ),
    Method(
        "SSM", "Supply selection",
        "Meet each demand from its cheapest source, then move loads to sources with room, least gap first.",
        SupplySelection, "Amaliah, Fatichah and Suryani 2022", _PAPER,
    ),
)

NEWER = (
    Method(
        "CSM", "Cost-supply",
        "As SSM, but a move makes exact the row with the greater sum of costs × supply.",
        CostSupply, "Bunyamin, Amaliah and Saikhu 2026", _PAPER,
    ),
    Method(
        "RBSM", "Rihan-Bilqis-Saikhu",
        "As SSM, but a move makes exact the row with the greater cost × supply in the load's column.",
        RihanBilqisSaikhu, "Bunyamin, Amaliah and Saikhu 2026", _PAPER,
    ),
)
# fmt: on

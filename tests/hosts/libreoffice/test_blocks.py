import pytest

from tests.hosts.calls import BY_NAME

COSTS, SUPPLY, DEMAND = [[4, 6], [5, 3], [1, 1]], [30, 20, 10], [25, 25]


def plan(sources):
    return BY_NAME["TP_OPTIMAL"](COSTS[:sources], SUPPLY[:sources], DEMAND)


@pytest.fixture
def sheet(calc):
    """E1 has the plan for two sources, in E1:F4. Typing a supply in C3 adds the third."""
    calc.open()
    calc.fill({"A1:C3": [[4, 6, 30], [5, 3, 20], [1, 1, 0]]})
    calc.type("E1", "=TP_OPTIMAL(OFFSET(A1;0;0;2+(C3>0);2);OFFSET(C1;0;0;2+(C3>0));{25,25})")
    assert calc.read("E1") == plan(2)
    return calc


def test_a_block_grows_and_shrinks_and_follows_undo_and_redo(sheet):
    sheet.type("C3", "10")
    assert sheet.read("E1") == plan(3)
    sheet.press("Undo")
    assert (sheet.read("E1"), sheet.read("C3"), sheet.read("E5")) == (plan(2), [[0]], [[""]])
    sheet.press("Redo")
    assert sheet.read("E1") == plan(3)
    sheet.type("C3", "0")
    assert (sheet.read("E1"), sheet.read("E5")) == (plan(2), [[""]])


def test_a_script_finds_the_block_resized_at_once(sheet):
    sheet.set_value("C3", 10)
    assert sheet.read("E1") == plan(3)


@pytest.mark.parametrize("suffix", [".ods", ".xlsx"])
def test_a_block_without_room_says_so_overwrites_nothing_and_recovers_in_a_saved_copy(sheet, tmp_path, suffix):
    sheet.type("F5", "mine")
    sheet.type("C3", "10")
    assert sheet.read("E1") == [["#N/A", "tpxl: the result needs 5 rows and 2 columns, but F5 is not empty."]]
    assert (sheet.read("F5"), sheet.has_notice()) == ([["mine"]], True)
    sheet.save(tmp_path / f"book{suffix}")
    sheet.open(tmp_path / f"book{suffix}")
    sheet.fill({"F5": []})
    assert (sheet.read("E1"), sheet.has_notice()) == (plan(3), False)


def test_merged_cells_are_in_the_way(sheet):
    sheet.merge("D5:E5")
    sheet.type("C3", "10")
    assert "merged cells are in the way" in sheet.read("E1")[0][1]


def test_a_call_hidden_in_a_name_gets_a_notice(sheet):
    sheet.define_name("Catalogue", "TP_METHODS()")
    sheet.type("H1", "=Catalogue")
    assert (sheet.read("H1"), sheet.has_notice()) == ([["Method"]], True)


def test_a_protected_sheet_gets_a_notice_once_a_result_is_cut_off(sheet):
    sheet.protect("A1:C3")
    sheet.type("A1", "3")
    assert not sheet.has_notice()
    sheet.type("C3", "10")
    assert sheet.has_notice()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=TP_COST(A1:B2*2;C1:C2;{25,25})", [[380]]),
        ('=SUM(TP_VAM(A1:B2;C1:C2;{25,25};"plan"))', [[50]]),
        ('=TRANSPOSE(TP_OPTIMAL(A1:B2;C1:C2;{25,25};"plan"))', [[25, 0], [5, 20]]),
    ],
)
def test_plain_enter_is_enough_for_a_formula_around_or_inside_the_call(sheet, formula, expected):
    sheet.type("H2", formula)
    assert sheet.read("H2") == expected


def test_other_formulas_can_compare_and_look_up_a_results_text(calc):
    calc.open()
    calc.fill({"A1:C3": [[4, 6, 30], [5, 3, 20], [25, 25]]})
    routes = 'TP_OPTIMAL(A1:B2;C1:C2;A3:B3;"routes")'
    calc.type("E1", f"={routes}")
    formulas = ['SUMIF(E1:E9;"S1";G1:G9)', 'VLOOKUP("S2";E1:G9;3;0)', "N(E2=E3)", "N(E3=E4)"]
    for row, formula in enumerate([*formulas, f'SUMPRODUCT(INDEX({routes};0;2)="D2")'], start=1):
        calc.type(f"K{row}", f"={formula}")
    assert (calc.read("K1:K5"), calc.has_notice()) == ([[30], [20], [1], [0], [2]], False)
    calc.type("M1", f"=LET(plan;{routes};plan)")
    assert calc.has_notice()

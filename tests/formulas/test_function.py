import pytest

from tpxl.cells.values import CellError
from tpxl.formulas.function import Function, as_grid
from tpxl.formulas.inputs.arguments import read_goal, read_text, read_ties
from tpxl.model.errors import InfeasibleError, InputError, LimitError


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (InputError("bad " * 100), "#VALUE!", "bad"),
        (InfeasibleError("short"), "#N/A", "short"),
        (LimitError("big"), "#NUM!", "big"),
        (MemoryError(), "#NUM!", "not enough memory"),
        (ZeroDivisionError("oops"), "#VALUE!", "ZeroDivisionError: oops"),
    ],
)
def test_every_exception_becomes_a_failure(error, code, words):
    def compute():
        raise error

    [[first, message]] = Function("TP_X", "", (), compute)()
    assert first == code
    assert words in message
    assert len(message) <= 255
    assert Function("TP_X", "", (), compute, single_value=True)() == code


def test_a_result_never_starts_with_a_failure_code():
    assert Function("TP_X", "", (), lambda: [["#N/A", 3]])() == [["#N/A ", 3]]


def test_rows_are_padded_and_long_text_is_cut():
    assert as_grid([[1, None, 2.5], [], ["a" * 300]]) == [[1, "", 2.5], ["", "", ""], ["a" * 254 + "…", "", ""]]


@pytest.mark.parametrize("option", [None, "", " ", 0, 0.0, [[None]], ((0.0,),)])
def test_an_omitted_empty_or_zero_option_is_its_default(option):
    assert (read_goal(option), read_ties(option), read_text(option, "method", "VAM")) == (False, "first", "VAM")


@pytest.mark.parametrize("goal", ["max", " MAX ", "Maximise", "maximize", [["max"]]])
def test_a_goal_may_be_spelled_out_in_any_case(goal):
    assert read_goal(goal) is True


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("most", 'goal must be "min" or "max", not \'most\''),
        (True, "not TRUE"),
        (False, "not FALSE"),
        (1, "not 1"),
        (CellError("#REF!"), "goal: #REF! is an error"),
        (["min", "max"], "goal must be one value"),
    ],
)
def test_another_goal_is_refused(goal, message):
    with pytest.raises(InputError, match=message):
        read_goal(goal)

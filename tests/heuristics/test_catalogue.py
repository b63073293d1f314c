import pickle
import subprocess
import sys

import numpy as np
import pytest

import tpxl
from tests.heuristics.samples import sample
from tests.oracle import problem_of
from tpxl.heuristics.catalogue import BUILT_IN, find_method


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("vogel", "VAM"),
        ("Vogel’s Approximation Method", "VAM"),
        ("NWCM", "NWC"),
        ("north-west corner", "NWC"),
        ("North West Corner Rule", "NWC"),
        ("least cost", "LCM"),
        (" tocm_mt ", "TOCM-MT"),
        ("ITDM", "I-TDM"),
        ("ksam wcs", "KSAM-WCS"),
    ],
)
def test_finds_a_method_however_it_is_spelt(spelling, name):
    assert find_method(spelling).name == name


def test_no_name_or_alias_is_shared():
    for method in BUILT_IN:
        assert all(find_method(name) is method for name in (method.name, method.title, *method.aliases))


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(tpxl.InputError, match=r'no method "Vogle". The nearest names are VAM'):
        find_method("Vogle")


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("stepping stone", 'TP_MODI with the view "stepping stone"'),
        ("Steping-Stone Method", 'TP_MODI with the view "stepping stone"'),
        ("MODI", "TP_MODI"),
        ("u-v method", "TP_MODI"),
        ("Hungarian", "TP_ASSIGN"),
        ("hungarian algorithm", "TP_ASSIGN"),
    ],
)
def test_the_other_methods_of_a_course_point_to_their_formulas(name, formula):
    with pytest.raises(tpxl.InputError, match=f"not a starting heuristic.*{formula}"):
        tpxl.solve(problem_of("deshmukh"), name)


def test_bce_is_refused_with_the_reason():
    with pytest.raises(tpxl.InputError, match="does not settle the rule"):
        find_method("BCE")


def test_the_catalogue_prints_every_name_in_a_short_table():
    text = repr(tpxl.methods())
    assert len(text.splitlines()) < 25
    assert all(method.name in text for method in BUILT_IN)


def test_every_method_can_be_sent_to_another_process():
    problem = problem_of("thp-1")
    for method in BUILT_IN:
        assert tpxl.solve(problem, pickle.loads(pickle.dumps(method))).basis == tpxl.solve(problem, method).basis


def test_a_heuristic_loads_nothing_beyond_numpy():
    program = (
        "import sys, numpy; before = set(sys.modules); import tpxl;"
        "tpxl.solve(tpxl.Problem([[1, 2], [3, None]], [1, 2], [2, 1]), 'LCM');"
        "print({name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names - {'numpy'})"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "{'tpxl'}"


@pytest.fixture
def register():
    yield lambda **functions: tpxl.register_method("Mine", **functions)
    if "Mine" in [method.name for method in tpxl.methods()]:
        tpxl.unregister_method("mine")


@pytest.mark.parametrize(
    ("twin", "functions"),
    [
        ("VAM", {"penalty": lambda entries: entries[:2][-1] - entries[0]}),
        ("TDM1", {"penalty": lambda entries: (entries - entries[0]).sum(), "axis": "rows"}),
        ("GMM", {"weights": lambda costs, supply, demand: costs * np.minimum.outer(supply, demand)}),
        ("LCM", {"choose": lambda costs, supply, demand: np.unravel_index(costs.argmin(), costs.shape)}),
    ],
)
def test_a_registered_rule_ships_like_its_built_in_twin(register, twin, functions):
    register(**functions)
    for seed in range(30):
        problem = tpxl.Problem(**sample(seed, closed=False))
        assert np.array_equal(tpxl.solve(problem, "Mine").allocation, tpxl.solve(problem, twin).allocation), seed
    assert tpxl.compare(problem).index[-2] == "Mine"
    assert tpxl.steps(problem, "Mine").solution.total_cost in tpxl.tie_outcomes(problem, "Mine").totals


@pytest.mark.parametrize(
    ("functions", "message"),
    [
        ({"penalty": lambda entries: float("nan")}, "penalty function of Mine must return one finite number"),
        ({"weights": lambda costs, supply, demand: costs.T}, "must return a 3 × 4 matrix"),
        ({"choose": lambda costs, supply, demand: (9, 0)}, "within the 3 × 4 table"),
        ({"choose": lambda costs, supply, demand: 3}, "must return a .row, column."),
    ],
)
def test_a_bad_answer_from_a_registered_function_is_named(register, functions, message):
    register(**functions)
    with pytest.raises(tpxl.InputError, match=message):
        tpxl.solve(problem_of("deshmukh"), "Mine")


@pytest.mark.parametrize("name", ["vogel", "Optimal", "all", "", "a,b"])
def test_a_registered_name_cannot_hide_another(name):
    with pytest.raises(tpxl.InputError, match="name"):
        tpxl.register_method(name, penalty=max)

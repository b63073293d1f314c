from pathlib import Path

import pytest

from tests.cli.in_process import run_tpxl

TABLE = ",A,B,C,D,Supply\nP,19,30,50,10,7\nQ,70,30,40,60,9\nR,40,8,70,20,18\nDemand,5,8,7,14,\n"


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_problem(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p.csv").write_text(TABLE, encoding="utf-8")


def written(*arguments, name="out.html"):
    code, _, error = run_tpxl(*arguments, "-o", name)
    assert code == 0, error
    return Path(name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "phrases"),
    [
        ([], ["= 779.", "MODI from the VAM plan"]),
        (["--method", "NWC"], ["= 1015.", "MODI from the NWC plan"]),
        (["--method", "MODI"], ["MODI from the VAM plan"]),
        (["--method", "stepping-stone"], ["Stepping stone from the VAM plan", "30 − 60 + 20 − 8"]),
        (
            ["--plan", "5,2,,;,6,3,;,,4,14", "-m", "VAM"],
            ["272 from the optimum", "Step 1 of VAM", "MODI from your plan"],
        ),
    ],
)
@pytest.mark.parametrize("name", ["out.html", "out.tex"])
def test_the_working_runs_from_the_start_to_the_optimum(flags, phrases, name):
    text = written("explain", "p.csv", *flags, name=name).replace("$-$", "−")
    assert [phrase for phrase in [*phrases, "= 743."] if phrase not in text] == []


def test_a_plan_that_is_not_feasible_is_drawn_with_its_faults():
    text = written("explain", "p.csv", "--plan", "5,2,,;,6,3,;,,4,13")
    assert "R ships 17" in text
    assert "MODI" not in text


def test_names_that_pdflatex_cannot_print_get_a_warning():
    Path("p.csv").write_text(TABLE.replace("Q", "東京"), encoding="utf-8")
    assert "pdfLaTeX lacks letters of 東京" in run_tpxl("explain", "p.csv", "-o", "out.tex")[2]


def test_the_answers_are_apart_from_the_exercises():
    sheet = written("exercises", "3x3", "--count", "2", "--with", "dummy,profits", "-m", "LCM")
    answers = Path("out-answers.html").read_text(encoding="utf-8")
    assert (sheet.count("<svg"), sheet.count("Total profit")) == (2, 0)
    assert answers.count("so this plan is optimal") == 2


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["explain", "p.csv", "-o", "out.pdf"], 2, ".html or .tex"),
        (["explain", "p.csv", "-m", "Vogle", "-o", "out.html"], 1, "VAM"),
        (["explain", "p.csv", "--plan", "1,two", "-o", "out.html"], 1, "'two' is not a usable number"),
        (["exercises", "3by4", "-o", "out.html"], 2, "3x4"),
        (["exercises", "3x4", "--with", "ties", "-o", "out.html"], 1, "second-optimum"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(arguments, code, words):
    ending, _, error = run_tpxl(*arguments)
    assert (ending, words in error) == (code, True), error
    assert [path.name for path in Path().iterdir()] == ["p.csv"]


@pytest.mark.parametrize("flags", [["--assign"], ["--method", "Hungarian"]])
def test_an_assignment_is_worked_by_the_hungarian_method(flags):
    Path("p.csv").write_text(",Cut,Sew,Pack\nAna,4,1,3\nBen,2,x,5\n", encoding="utf-8")
    assert "Total cost = 1 + 2 = 3." in written("explain", "p.csv", *flags)
    assert "Total profit = 4 + 5 = 9." in written("explain", "p.csv", "--maximize", *flags)

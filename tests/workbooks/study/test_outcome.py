import csv

import openpyxl
import pytest

import tpxl
from tests.workbooks.study.files import write_problem
from tpxl.workbooks.study import workbook

PAPER_SHEETS = ["Totals", "Gaps in %", "By size", "Friedman test", "Wilcoxon tests"]
NAMES = ["=1+1", "{=A1}", "https://example.org", "<b>é</b>"]


@pytest.fixture(scope="module")
def study():
    closed = tpxl.Problem([[None]], [1], [1])
    problems = dict(zip(NAMES, [*map(tpxl.examples.get, ("thp-1", "thp-2", "thp-3")), closed], strict=True))
    with pytest.warns(UserWarning, match="missing"):
        return tpxl.study(problems, ["VAM", "THP"], workers=1)


def saved_book(study, folder):
    study.save(folder / "study.xlsx")
    return openpyxl.load_workbook(folder / "study.xlsx")


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_workbook_holds_every_table_and_names_stay_text(study, tmp_path):
    book = saved_book(study, tmp_path)
    assert book.sheetnames == ["Summary", "Charts", "Results", "Failures", *PAPER_SHEETS]
    assert "Results are missing" in book["Summary"]["A3"].value
    names = book["Results"]["A"][1::2]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in names] == [(name, "s", None) for name in NAMES]
    assert [cell.value for cell in book["Results"]["E"][1:]] == [1095, 1045, 5125, 4525, 2388, 2366, None, None]
    assert book["Failures"]["A2"].value == NAMES[3]


def test_each_chart_draws_the_column_that_it_names(study, tmp_path):
    book = saved_book(study, tmp_path)
    drawn = {}
    for series in (series for chart in book["Charts"]._charts for series in chart.series):
        cells = [cell for (cell,) in book["Charts"][series.val.numRef.f.partition("!")[2].replace("$", "")]]
        assert cells[0].offset(row=-1).value == series.tx.v
        drawn[series.tx.v] = [cell.value for cell in cells]
    assert drawn["Mean gap %"] == pytest.approx([2.03, 8.45], abs=0.005)
    assert (drawn["Optimal"], drawn["Wins vs VAM"], drawn["Draws"]) == ([2, 0], [3, 0], [0, 3])


def test_a_study_with_no_result_can_still_be_saved(tmp_path):
    with pytest.warns(UserWarning, match="missing"):
        study = tpxl.study(tmp_path / "gone.csv", "VAM")
    assert "does not exist" in saved_book(study, tmp_path)["Failures"]["C2"].value


def test_results_past_the_last_row_go_on_in_another_sheet(study, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 5)
    book = saved_book(study, tmp_path)
    assert (book["Results"].max_row, book["Results 2"].max_row) == (6, 4)


def test_the_csv_files_hold_numbers_and_no_formula(study, tmp_path):
    study.save(tmp_path / "summary.csv")
    study.save_results(tmp_path / "results.csv")
    summary, results = csv_rows(tmp_path / "summary.csv"), csv_rows(tmp_path / "results.csv")
    assert [(row["method"], row["optimal"], row["failed"]) for row in summary] == [("THP", "2", "1"), ("VAM", "0", "1")]
    assert (results[0]["problem"], float(results[0]["total_cost"])) == ("'=1+1", 1095)
    assert (results[-1]["problem"], results[-1]["total_cost"]) == (NAMES[3], "")


def test_a_notebook_shows_the_summary_and_escapes_names(study):
    assert "THP" in study._repr_html_()
    assert "&lt;b&gt;é" in study._repr_html_()
    assert "Results are missing" in repr(study)


def test_a_name_that_is_not_unicode_can_be_saved(tmp_path):
    study = tpxl.study({"caf\udce9": tpxl.examples["jude"]}, "VAM")
    assert saved_book(study, tmp_path)["Results"]["A2"].value == r"caf\udce9"


def test_saving_never_replaces_an_input(tmp_path):
    source = write_problem(tmp_path / "a.csv")
    before, study = source.read_bytes(), tpxl.study(tmp_path, "VAM")
    for save in (study.save, study.save_results):
        with pytest.raises(tpxl.InputError, match="is an input"):
            save(source)
    assert source.read_bytes() == before

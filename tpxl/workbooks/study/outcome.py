"""What a study found, and saving it."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from tpxl.analysis.study.ranks import by_problem, costs_table, of_problems, profile_table, ranks_table
from tpxl.analysis.study.summary import failures_frame, results_frame, sizes_frame, summary_frame
from tpxl.analysis.study.trial import MethodResult
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import InputError
from tpxl.model.solution import OPTIMAL
from tpxl.model.wording import counted, listing
from tpxl.workbooks.atomic import refuse_inputs, write_atomically
from tpxl.workbooks.csv_output import csv_bytes
from tpxl.workbooks.study.columns import LEGEND, StudyTable, rows_of
from tpxl.workbooks.study.extra import missing, require
from tpxl.workbooks.study.significance import FriedmanTest, WilcoxonTests, friedman_test, wilcoxon_tests
from tpxl.workbooks.study.tables import problem_table, summary_table
from tpxl.workbooks.study.workbook import study_workbook

DEFAULT_BASELINE = "VAM"
REPORTS, IMAGES = (".tex", ".xlsx", ".csv"), (".png", ".pdf", ".svg")
_MEASURES = ("total_cost", "gap_pct", "pivots", "seconds")
_MOST_CAUTIONS = 10


@dataclass(frozen=True, eq=False, repr=False)
class Study(Displayed):
    """What `study` found, with the tables, tests and plots that a paper needs.

    Attributes
    ----------
    description : str
        Which problems were asked for.
    baseline : str
        The method that wins, draws and losses are counted against.
    summary : pandas.DataFrame
        A row for each method, least mean gap first.
    results : pandas.DataFrame
        A row for each problem and method, in the order asked for.
    failures : pandas.DataFrame
        The `problem`, `methods` and `error` of each failure.
    cautions : list of str
        What the summary leaves out, in words.
    unfinished : tuple of str
        The problems that an interrupt left without results.
    files : tuple of pathlib.Path
        The input files, which saving never replaces.

    Examples
    --------
    >>> import tpxl
    >>> study = tpxl.study(["thp-1", "thp-2", "thp-3"], ["VAM", "THP"], workers=1)
    >>> study
    Study of 3 given problems
    Method  Solved  Optimal  Mean gap %  Worst gap %  Wins vs VAM  Draws  Losses
    THP          3        2        2.03         6.09            3      0       0
    VAM          3        0        8.45        13.26            0      3       0
    >>> study.table().loc["thp-1"].to_dict()
    {'VAM': 1095.0, 'THP': 1045.0, 'Optimal': 985.0}
    """

    description: str
    baseline: str
    unfinished: tuple[str, ...]
    files: tuple[Path, ...]
    _runs: Sequence[MethodResult]
    _caveats: Mapping[str, str]
    """Each method's name, and the note to show with it."""

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each method, least mean gap first."""
        return summary_frame(self._runs, self._caveats)

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row for each problem and method, in the order asked for."""
        names = {"vs_baseline": "vs_vam", "vs_baseline_pct": "vs_vam_pct"} if self.baseline == DEFAULT_BASELINE else {}
        return self._shown_results().rename(columns=names)

    @cached_property
    def failures(self) -> pd.DataFrame:
        """The `problem`, `methods` and `error` of each failure."""
        return failures_frame(self._runs, len(self._caveats))

    @property
    def cautions(self) -> list[str]:
        """What the summary leaves out, and the warnings about files, in words."""
        cautions = []
        if self.unfinished:
            finished = self.results.problem.nunique()
            cautions.append(f"Interrupted: {finished:,} of {finished + len(self.unfinished):,} problems are finished.")
        if failed := list(self.failures.problem.unique()):
            cautions.append(f"Results are missing for {_problems(failed)}: see the failures.")
        undefined = self.results.problem[self.results.gap_pct.isna() & self.results.total_cost.notna()]
        if len(undefined):
            cautions.append(
                f"The optimum is 0 in {_problems(list(undefined.unique()))}, so a method that misses it has no gap in "
                "percent. Its mean gap, worst gap and PoC leave those out."
            )
        for warning, names in self.results[self.results.warning != ""].groupby("warning", sort=False).problem:
            files = listing(list(names.unique()))
            cautions.append(str(warning) if str(warning).startswith(files) else f"{files}: {warning}")
        if len(cautions) > _MOST_CAUTIONS:
            cautions[_MOST_CAUTIONS:] = ["More files have warnings: see the warning column of the results."]
        return cautions

    def table(self, measure: str = "total_cost") -> pd.DataFrame:
        """Make the problem-by-method table.

        Parameters
        ----------
        measure : {"total_cost", "gap_pct", "pivots", "seconds"}

        Returns
        -------
        pandas.DataFrame
            A row for each problem and a column for each method, blank where a run failed. Totals end with "Optimal".
        """
        if measure not in _MEASURES:
            raise InputError(f"measure must be {', '.join(_MEASURES[:-1])} or {_MEASURES[-1]}, not {measure!r}.")
        table = by_problem(self._frame, measure)
        if measure == "total_cost":
            table[OPTIMAL] = of_problems(self._frame, "optimum")
        return table

    def by_size(self) -> pd.DataFrame:
        """Summarise each size of problem apart.

        Returns
        -------
        pandas.DataFrame
            The columns of `summary`, indexed by size, such as "30x50", and method.
        """
        return sizes_frame(self._runs, self._caveats)

    def profile(self) -> pd.DataFrame:
        """Give the figures of the performance profile.

        Returns
        -------
        pandas.DataFrame
            For each gap in percent that occurs, the share of the problems on which each method's gap is no larger.
        """
        return profile_table(self._frame)

    def friedman(self) -> FriedmanTest:
        """Test whether any of the methods differ, by the ranks of their totals on each problem.

        Returns
        -------
        FriedmanTest

        Raises
        ------
        TpxlError
            If SciPy is not installed.
        """
        return friedman_test(costs_table(self._frame))

    def wilcoxon(self, *, all_pairs: bool = False) -> WilcoxonTests:
        """Test each method's gaps against the baseline's, with Holm's correction.

        Parameters
        ----------
        all_pairs : bool
            Test every pair of methods instead.

        Returns
        -------
        WilcoxonTests

        Raises
        ------
        TpxlError
            If SciPy is not installed.
        """
        baseline = None if all_pairs else self.baseline
        return wilcoxon_tests(costs_table(self._frame, baseline), of_problems(self._frame, "optimum"), baseline)

    def save(self, path: str | os.PathLike[str], *, all_pairs: bool = False) -> None:
        """Write the tables to a file. Without SciPy, a line that says so takes the place of the tests.

        Parameters
        ----------
        path : str or path
            An .xlsx gets every table, and charts; a .tex the tables for a paper; a .csv the summary.
        all_pairs : bool
            As in `wilcoxon`.

        Raises
        ------
        InputError
            If the file cannot be written, or is one of the study's inputs.
        """
        path = self._checked(path, REPORTS)
        if path.suffix.lower() == ".csv":
            content = _csv(self.summary.reset_index())
        elif path.suffix.lower() == ".xlsx":
            results = StudyTable.of("Results", self._shown_results(), baseline=self.baseline)
            tables = [results, StudyTable.of("Failures", self.failures), *self._paper_tables(all_pairs)]
            content = study_workbook(self.description, self.cautions, self.summary, self.baseline, tables)
        else:
            from tpxl.drawing.study.latex import font_warning, study_latex

            tables = [summary_table("Summary", self.summary, self.baseline, LEGEND), *self._paper_tables(all_pairs)]
            content = study_latex(self.description, self.cautions, tables).encode()
            if warning := font_warning([*self.summary.index, *self._frame.problem.unique()]):
                warnings.warn(warning, stacklevel=2)
        write_atomically(path, content)

    def save_results(self, path: str | os.PathLike[str]) -> None:
        """Write a row for each problem and method.

        Parameters
        ----------
        path : str or path
            A .csv file.
        """
        write_atomically(self._checked(path, (".csv",)), _csv(self.results))

    def save_profile(self, path: str | os.PathLike[str]) -> None:
        """Draw the performance profile: how often each method comes within each gap of the optimum.

        Parameters
        ----------
        path : str or path
            A .png, .pdf or .svg file.

        Raises
        ------
        TpxlError
            If Matplotlib is not installed, or no run succeeded.
        """
        path = self._checked_image(path)
        from tpxl.drawing.study.plots import profile_image

        problems = int(of_problems(self._frame, "optimum").count())
        write_atomically(path, profile_image(self.profile()[self.summary.index], problems, self.baseline, path.suffix))

    def save_ranking(self, path: str | os.PathLike[str]) -> None:
        """Draw each method's mean rank, beside its mean gap and that mean's 95% interval.

        Parameters
        ----------
        path : str or path
            A .png, .pdf or .svg file.

        Raises
        ------
        TpxlError
            If Matplotlib is not installed, or no run succeeded.
        """
        path = self._checked_image(path)
        from tpxl.drawing.study.plots import ranking_image

        ranks = ranks_table(costs_table(self._frame))
        write_atomically(path, ranking_image(ranks, self.summary, self.baseline, path.suffix))

    @cached_property
    def _frame(self) -> pd.DataFrame:
        return results_frame(self._runs)

    def _shown_results(self) -> pd.DataFrame:
        return self._frame.drop(columns=["baseline_total", "maximize"])

    def _problem_table(self, measure: str) -> StudyTable:
        return problem_table(self._frame, measure)

    def _test_tables(self, all_pairs: bool) -> list[StudyTable]:
        return [self.friedman()._table(), self.wilcoxon(all_pairs=all_pairs)._table()]

    def _paper_tables(self, all_pairs: bool) -> list[StudyTable]:
        tables, sizes = [self._problem_table("total_cost"), self._problem_table("gap_pct")], self.by_size()
        if len(sizes) > len(self.summary):
            tables.append(summary_table("By size", sizes, self.baseline))
        if message := missing("scipy"):
            return [*tables, StudyTable("Tests", [], [], [message])]
        return tables + self._test_tables(all_pairs)

    def _checked(self, path: str | os.PathLike[str], suffixes: tuple[str, ...]) -> Path:
        path = Path(os.path.expanduser(path))
        check_output(path, self.files, suffixes)
        return path

    def _checked_image(self, path: str | os.PathLike[str]) -> Path:
        require("matplotlib")
        if not self.summary.solved.any():
            raise InputError(f"There is nothing to draw in {path}: no run succeeded.")
        return self._checked(path, IMAGES)

    def _summary(self) -> Summary:
        names = ["solved", "optimal", "mean_gap_pct", "worst_gap_pct", "wins", "draws", "losses"]
        frame = self.summary[[*names, "note"] if self.summary.note.astype(bool).any() else names].reset_index()
        return StudyTable.of(f"Study of {self.description}", frame, self.cautions, baseline=self.baseline).summary()


def check_output(path: Path, inputs: Iterable[Path], suffixes: tuple[str, ...]) -> None:
    """Refuse what is sure to fail, so that a command can do so before a long study."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path} must end in {' or '.join(suffixes)}.")
    if os.path.isdir(path) or not os.path.isdir(path.parent):
        cause = "it is a folder" if os.path.isdir(path) else f"there is no folder {path.parent}"
        raise InputError(f"Cannot write {path}: {cause}.")
    refuse_inputs(path, inputs)


def _problems(names: list[str]) -> str:
    return f"{counted(len(names), 'problem')} ({listing(names, 3)})"


def _csv(frame: pd.DataFrame) -> bytes:
    return csv_bytes([list(frame.columns), *rows_of(frame)])

"""`tpxl.study`: methods over many problems, from any source to tables and files."""

import warnings
from concurrent.futures import Executor
from contextlib import suppress

from tpxl.analysis.compare import Methods, chosen_methods
from tpxl.analysis.generators import whole_number
from tpxl.analysis.progress import show_progress
from tpxl.analysis.study.running import run_trials
from tpxl.analysis.study.trial import MethodResult, PortableMethod, Trial
from tpxl.heuristics.catalogue import find_method
from tpxl.heuristics.method import Method
from tpxl.model.errors import InputError
from tpxl.workbooks.study.outcome import DEFAULT_BASELINE, Study
from tpxl.workbooks.study.selection import Problems, Selection


def study(
    problems: Problems = None,
    methods: Methods = None,
    *,
    count: int | None = None,
    kind: str | None = None,
    seed: int | None = None,
    maximize: bool = False,
    pivots: bool = True,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
    baseline: str | Method | None = None,
) -> Study:
    """Run starting heuristics on many problems, and rank them against the proven optimum and a baseline.

    Parameters
    ----------
    problems : str, path, Problem, a list of these, or a dict of Problem by name
        "literature" (the default), a size such as "30x30", a folder, a file or an example's name.
    methods : str, list of str or Method, or None
        As in `compare`.
    count, kind, seed : int, str and int, optional
        A size gives `count` (20) problems of a `kind` ("uniform"), with seeds from `seed` (0) up.
    maximize : bool
        Whether the files hold profits.
    pivots : bool
        Whether to count the MODI pivots from each plan, which is most of the work at large sizes.
    workers : int, optional
        How many processes. The default is one for each core; 1 stays in this process.
    executor : concurrent.futures.Executor, optional
        Does the work in place of `workers`.
    progress : bool, optional
        Whether to show progress on stderr. By default it shows in a terminal or a notebook.
    baseline : str or Method, optional
        The method to count wins and to test against, which then joins `methods`. The default is VAM.

    Returns
    -------
    Study
        A failure or an interrupt gives a warning and keeps every other result.

    Raises
    ------
    InputError
        If a problem or method cannot be found, or the options do not go together.

    Examples
    --------
    >>> study(["thp-1", "thp-2"], "THP", baseline="LCM", workers=1).summary.optimal.to_dict()
    {'THP': 1, 'LCM': 0}
    """
    selection = Selection(count, kind, seed, maximize).choose(problems)
    outcome = run_study(
        selection, methods, baseline, pivots=pivots, workers=workers, executor=executor, progress=progress
    )
    for caution in outcome.cautions:
        warnings.warn(caution, stacklevel=2)
    return outcome


def run_study(
    selection: Selection,
    methods: Methods,
    baseline: str | Method | None,
    *,
    pivots: bool,
    workers: int | None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Study:
    """`study`, for problems that are already selected, and without its warnings."""
    chosen = chosen_methods(methods)
    if not chosen:
        raise InputError('Name at least one starting heuristic, such as "VAM", or "all".')
    reference = find_method(DEFAULT_BASELINE if baseline is None else baseline)
    if baseline is not None:
        chosen = chosen_methods([*chosen, reference])
    if workers is not None:
        workers = whole_number(workers, "workers", 1)
    if executor is not None and workers is not None:
        raise InputError("Give workers or an executor, not both.")
    if executor is not None and not isinstance(executor, Executor):
        hint = " For a Dask client, pass client.get_executor()." if hasattr(executor, "get_executor") else ""
        raise InputError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}.{hint}")
    portable = tuple(map(PortableMethod.of, chosen))
    trials = [Trial(case, portable, reference.name, pivots) for case in selection.cases]
    finished: dict[int, list[MethodResult]] = {}
    with show_progress("Problems", progress) as report, suppress(KeyboardInterrupt):

        def keep(index: int, runs: list[MethodResult]) -> None:
            finished[index] = runs
            report(len(finished), len(trials), "")

        run_trials(trials, keep, executor, workers)
    return Study(
        description=_spelt_out(selection.description),
        baseline=reference.name,
        unfinished=tuple(_spelt_out(case.name) for index, case in enumerate(selection.cases) if index not in finished),
        files=tuple(path.absolute() for path in selection.files),
        _runs=[_storable(run) for index in sorted(finished) for run in finished[index]],
        _caveats={method.name: method.caveat for method in chosen},
    )


def _storable(run: MethodResult) -> MethodResult:
    return MethodResult._make(_spelt_out(value) if isinstance(value, str) else value for value in run)


def _spelt_out(text: str) -> str:
    """A file's name may hold bytes that are not text, which neither Arrow nor a workbook can store."""
    return text.encode("utf-8", "backslashreplace").decode()

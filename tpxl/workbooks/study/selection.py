"""Turn what the user asked to study into named cases."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from tpxl.analysis.examples import Example, examples
from tpxl.analysis.generators import known_kind, random_problem, whole_number
from tpxl.analysis.study.trial import Case
from tpxl.model.errors import InputError, LimitError
from tpxl.model.inputs import check_size
from tpxl.model.problem import Problem
from tpxl.model.wording import counted, listing

Source: TypeAlias = str | os.PathLike[str] | Problem
Problems: TypeAlias = Source | Iterable[Source] | Mapping[Any, Problem] | None

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".dat")
DEFAULT_COUNT = 20
MAX_COUNT = 1_000_000
_SIZE = re.compile(r"\s*(\d{1,12})\s*[x×]\s*(\d{1,12})\s*", re.IGNORECASE)


@dataclass
class Selection:
    """The options are those of `tpxl.study`."""

    count: int | None = None
    kind: str | None = None
    seed: int | None = None
    maximize: bool = False
    cases: list[Case] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    _parts: list[str] = field(default_factory=list)
    _given: int = 0
    _generated: bool = False

    @property
    def description(self) -> str:
        given = [counted(self._given, "given problem")] if self._given else []
        return "; ".join(self._parts + given)

    def choose(self, problems: Problems) -> "Selection":
        if problems is None or problems is examples:
            self._add_literature()
        elif isinstance(problems, Mapping):
            for name, problem in problems.items():
                self._add_problem(problem, str(name))
        else:
            several = isinstance(problems, Iterable) and not isinstance(problems, str)
            for source in problems if several else [problems]:  # type: ignore[union-attr]
                self._add(source)
        if not self.cases:
            raise InputError("There is no problem to study.")
        if not self._generated and (self.count, self.kind, self.seed) != (None, None, None):
            raise InputError("count, kind and seed are for generated problems. Ask for a size, such as 30x30.")
        if self.maximize and not self.files:
            raise InputError("maximize is for problems in files. Every other problem has a goal of its own.")
        self._make_names_unique()
        return self

    def _add(self, source: object) -> None:
        if not isinstance(source, str | os.PathLike):
            self._add_problem(source, source.name if isinstance(source, Example) else f"problem {self._given + 1}")
        elif os.path.isdir(path := os.path.expanduser(source)):
            self._add_folder(Path(path))
        elif os.path.lexists(path) or not isinstance(source, str) or path.lower().endswith(SUFFIXES):
            self._add_file(Path(path), os.fspath(source))
            self._parts.append(os.fspath(source))
        elif source.strip().lower() == "literature":
            self._add_literature()
        elif size := _SIZE.fullmatch(source):
            self._add_generated(int(size[1]), int(size[2]))
        elif source in examples:
            self._add(examples[source])
        else:
            raise InputError(
                f'There is no folder or file "{source}". Give one, or "literature", an example or a size such as 30x30.'
            )

    def _add_problem(self, problem: object, name: str) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"{name}: expected a tpxl.Problem, not {type(problem).__name__}.")
        self._given += 1
        self.cases.append(Case.of(name, problem))

    def _add_literature(self) -> None:
        self.cases += [Case.of(name, example) for name, example in examples.items()]
        self._parts.append(counted(len(examples), "literature problem"))

    def _add_generated(self, rows: int, columns: int) -> None:
        check_size(whole_number(rows, "rows", 1), whole_number(columns, "columns", 1))
        count = whole_number(DEFAULT_COUNT if self.count is None else self.count, "count", 1)
        first = whole_number(0 if self.seed is None else self.seed, "seed", 0)
        kind = known_kind("uniform" if self.kind is None else self.kind)
        if count > MAX_COUNT:
            raise LimitError(f"count is {count:,}; the limit is {MAX_COUNT:,}.")
        self.cases += [
            Case(f"{kind} {rows}x{columns} seed {seed}", partial(_generate, rows, columns, seed, kind))
            for seed in range(first, first + count)
        ]
        seeds = f"seeds {first} to {first + count - 1}" if count > 1 else f"seed {first}"
        self._parts.append(f"{counted(count, f'{kind} problem')} of {rows}x{columns}, {seeds}")
        self._generated = True

    def _add_folder(self, folder: Path) -> None:
        try:
            # Excel keeps a lock file, ~$name, beside each open workbook.
            entries = sorted(name for name in os.listdir(folder) if not name.startswith((".", "~$")))
        except OSError as error:
            raise InputError(f"Cannot read {folder}: {error.strerror or error}.") from None
        names = [name for name in entries if _could_hold_a_problem(folder / name)]
        if not names:
            raise InputError(f"{folder} holds no file that ends in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}.")
        for name in names:
            self._add_file(folder / name, name)
        others = sorted(set(entries) - set(names))
        left_out = f" (left out: {listing(others)})" if others else ""
        self._parts.append(f"{counted(len(names), 'file')} in {folder}{left_out}")

    def _add_file(self, path: Path, name: str) -> None:
        self.files.append(path)
        self.cases.append(Case(name, partial(_read, path.absolute(), self.maximize), on_disk=True))

    def _make_names_unique(self) -> None:
        taken: set[str] = set()
        for index, case in enumerate(self.cases):
            name = case.name
            while name in taken:
                name = f"{name} ({index + 1})"
            taken.add(name)
            self.cases[index] = replace(case, name=name)


def _could_hold_a_problem(path: Path) -> bool:
    """A .txt file may be a note about the others, so a fifth of its first words must be numbers."""
    if not path.name.lower().endswith(SUFFIXES) or os.path.isdir(path):
        return False
    if path.suffix.lower() != ".txt" or not path.is_file() or not os.access(path, os.R_OK):
        return True
    with path.open("rb") as file:
        words = re.findall(rb"[^\s,;|]+", file.read(20_000).replace(b"\0", b""))
    numbers = sum(word.lstrip(b'"-$')[:1].isdigit() for word in words)
    return numbers >= max(3, len(words) / 5)


def _generate(rows: int, columns: int, seed: int, kind: str) -> tuple[Problem, None]:
    return random_problem(rows, columns, seed, kind), None


def _read(path: Path, maximize: bool) -> tuple[Problem, str | None]:
    from tpxl.reading import read_file
    from tpxl.reading.result import Choices

    reading = read_file(path, Choices(maximize=maximize)).as_transportation()
    return reading.problem, " ".join(reading.warnings) or None

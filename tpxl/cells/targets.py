"""Find the source, destination or route that a user names."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from tpxl.cells.names import name_key
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.model.wording import listing


class Target(NamedTuple):
    """A route, or with one of the two None, a source or a destination."""

    row: int | None
    column: int | None

    @property
    def is_route(self) -> bool:
        return None not in self


def suggestion(name: str, known: Iterable[str], likeness: float = 0.6) -> str:
    """Return " Did you mean …?" with the nearest of the `known` names, or "" if none is near."""
    names = {name_key(other): other for other in known}
    nearest = get_close_matches(name_key(name), names, 1, likeness)
    return f" Did you mean {names[nearest[0]]!r}?" if nearest else ""


def find_target(problem: Problem, target: object) -> Target:
    """The one input that `target` can mean: `A`, `A>B`, `A>`, `>B`, or a pair (from, to). `#2` is the second line."""
    found = _meanings(problem, target)
    if len(found) == 1:
        return found[0]
    if found:
        meanings = listing([_how_to_name(problem, each) for each in found], 3)
        raise InputError(f"target {target!r:.40} has more than one meaning. Write one of {meanings}.")
    names = problem.sources + problem.destinations
    known = set(map(name_key, names))
    unknown = [end.strip() for end in _ends(target)[-1] if end.strip() and end.strip() not in known]
    raise InputError(
        f"target {target or ''!r:.60} is not a source, a destination or a route such as {problem.route_name(0, 0)!r}."
        + (suggestion(unknown[0], names) if unknown else "")
    )


def _meanings(problem: Problem, target: object) -> list[Target]:
    found = (
        Target(row, column)
        for source, destination in _ends(target)
        for row in _lines_named(source.strip(), problem.sources)
        for column in _lines_named(destination.strip(), problem.destinations)
        if (row, column) != (None, None)
    )
    return list(dict.fromkeys(found))


def _ends(target: object) -> list[tuple[str, str]]:
    """Each way to read `target` as a source and a destination, of which one may be empty."""
    if isinstance(target, list | tuple):
        if len(target) != 2:
            raise InputError(f"target must be one name, or two for a route, not {len(target)}.")
        source, destination = ("" if name is None else name_key(name) for name in target)
        return [(source, destination)]
    text = "" if target is None else name_key(target)
    cuts = (cut for arrow in ("[>→]", "->") for cut in re.finditer(arrow, text))
    return [(text, ""), ("", text), *((text[: cut.start()], text[cut.end() :]) for cut in cuts)]


def _lines_named(key: str, names: Sequence[str]) -> Sequence[int | None]:
    if not key:
        return [None]
    if named := [index for index, name in enumerate(names) if name_key(name) == key]:
        return named
    position = re.fullmatch(r"#(\d{1,9})", key)
    return [int(position[1]) - 1] if position and 1 <= int(position[1]) <= len(names) else []


def _how_to_name(problem: Problem, target: Target) -> str:
    """Return how to write `target`: by name if that has one meaning, else by position."""
    sides = list(zip(target, (problem.sources, problem.destinations), strict=True))
    text = ">".join("" if index is None else names[index] for index, names in sides)
    if len(_meanings(problem, text)) > 1:
        text = ">".join("" if index is None else f"#{index + 1}" for index, _ in sides)
    return f"{text!r} ({'route' if target.is_route else 'supply' if target.column is None else 'demand'})"

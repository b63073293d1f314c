"""The problems from the literature, with their sources, optima and published totals."""

import difflib
import json
import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from importlib.resources import files
from typing import Any, NamedTuple

from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.model.wording import listing


class Published(NamedTuple):
    """A total that someone printed for a problem."""

    method: str
    """A catalogue name, or "optimal"."""
    total: float
    by: str
    status: str
    """`default` if the default tie order gives it, `other tie` or `some tie` if another choice that the rule allows
    does, else `not reproducible`."""


class Example(Problem):
    """A problem that knows where it was published."""

    name: str
    source: str
    optimum: float
    """Checked with HiGHS. It may differ from what the source prints."""
    published: tuple[Published, ...]

    def __init__(self, entry: Mapping[str, Any]) -> None:
        super().__init__(entry["costs"], entry["supply"], entry["demand"], maximize=entry["maximize"])
        published = tuple(
            Published(each["method"], float(each["total"]), each["by"], each["status"]) for each in entry["published"]
        )
        self._keep(name=entry["id"], source=entry["source"], optimum=float(entry["optimal"]), published=published)

    def __repr__(self) -> str:
        return super().__repr__().replace("Problem", f"Example {self.name},")


class UnknownExampleError(InputError, KeyError):
    """A KeyError too, so that `in` and `get` work as on any mapping."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put it in quotes.


class Examples(Mapping[str, Example]):
    """The literature problems by name, whatever its case, spaces, hyphens and underscores.

    Each is a `Problem` that also has its `name`, its `source`, its `optimum` and the `published` totals.

    Examples
    --------
    >>> examples["THP 1"].shape, examples["thp-1"].optimum
    ((4, 4), 985.0)
    """

    @cached_property
    def _by_key(self) -> dict[str, Example]:
        text = files("tpxl.analysis").joinpath("data/literature.json").read_text(encoding="utf-8")
        return {_key(entry["id"]): Example(entry) for entry in json.loads(text)}

    def __getitem__(self, name: str) -> Example:
        key = _key(str(name))
        if key in self._by_key:
            return self._by_key[key]
        close = [known for known in self._by_key if key and key in known]
        close += difflib.get_close_matches(key, self._by_key, cutoff=0.4)
        nearest = [self._by_key[known].name for known in dict.fromkeys(close)][:3]
        hint = f"The nearest names are {listing(nearest)}." if nearest else f"The names are {listing(list(self), 3)}."
        raise UnknownExampleError(f"There is no example {name!r:.60}. {hint}")

    def __iter__(self) -> Iterator[str]:
        return (example.name for example in self._by_key.values())

    def __len__(self) -> int:
        return len(self._by_key)

    def __repr__(self) -> str:
        return f"<{len(self)} examples: {', '.join(self)}>"


def _key(name: str) -> str:
    return re.sub(r"[\s_\-\u2010-\u2015]", "", name.casefold())


examples = Examples()

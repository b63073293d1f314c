"""What the catalogue knows about a method."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tpxl.heuristics.engine.run import Rule
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem


@dataclass(frozen=True)
class Algorithm:
    """A method that is one function from a problem to a plan, so that its steps cannot be seen."""

    function: Callable[[Problem], Any]


@dataclass(frozen=True, repr=False)
class Method(Displayed):
    """A starting heuristic, as `methods` lists it and `register_method` returns it. It can stand for its name.

    Attributes
    ----------
    name : str
        The short name, such as "VAM".
    title : str
        The name in full.
    rule : str
        The rule in a sentence.
    procedure : object
        The rule as code, or the methods of whose plans the cheapest is kept. Not part of the public interface.
    source : str
        Who published it.
    sourcing : str
        What tpxl's reading of the rule rests on.
    default : bool
        Whether it is in the default comparison.
    caveat : str
        A warning to show wherever the method is listed.
    aliases : tuple of str
        Other names that find it.

    Examples
    --------
    >>> import tpxl
    >>> tpxl.methods()[8]
    TDM1: Total differences 1
    Fill the cheapest cell of the row with the top total difference.
    Source: Hosseini 2017. Rests on: the paper.
    """

    name: str
    title: str
    rule: str
    procedure: "Rule | Algorithm | tuple[Method, ...]"
    source: str = ""
    sourcing: str = ""
    default: bool = False
    caveat: str = ""
    aliases: tuple[str, ...] = ()

    @property
    def parts(self) -> "list[tuple[str, Rule]]":
        """The name and rule of each run that the method makes."""
        if isinstance(self.procedure, Algorithm):
            raise InputError(f"{self.name} is registered as a whole algorithm, so it has no steps or ties to follow.")
        if isinstance(self.procedure, tuple):
            return [part for method in self.procedure for part in method.parts]
        return [(self.name, self.procedure)]

    def _summary(self) -> Summary:
        title = self.name if self.title == self.name else f"{self.name}: {self.title}"
        source = f"Source: {self.source}. Rests on: {self.sourcing}." if self.source else ""
        return Summary(title, notes=[line for line in (self.rule, source) if line])

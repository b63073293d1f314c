"""What the catalogue knows about a method."""

from dataclasses import dataclass, field

from tpxl.heuristics.engine.run import Rule


@dataclass(frozen=True)
class Method:
    """A starting heuristic."""

    name: str
    title: str
    rule: str
    """The rule in a sentence."""
    procedure: "Rule | tuple[Method, ...]" = field(repr=False)
    """The rule as code, or the methods of whose plans the cheapest is kept."""
    source: str = ""
    sourcing: str = ""
    """What our reading of the rule rests on."""
    default: bool = False
    """Whether it is in the default comparison."""
    caveat: str = ""
    """What to show wherever the method is listed."""
    aliases: tuple[str, ...] = ()

    @property
    def parts(self) -> "list[tuple[str, Rule]]":
        """The name and rule of each run that the method makes."""
        if isinstance(self.procedure, tuple):
            return [part for method in self.procedure for part in method.parts]
        return [(self.name, self.procedure)]

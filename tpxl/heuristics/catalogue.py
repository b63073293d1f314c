"""Every known method, and finding one by name."""

import difflib
import re

from tpxl.heuristics.families.dual_guided import DVAM
from tpxl.heuristics.method import Method
from tpxl.heuristics.published import CITED_BY_THE_PAPERS, IN_THE_FIVE_PAPERS, KSAM_HALVES, NEWER
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import InputError
from tpxl.model.solution import OPTIMAL
from tpxl.model.wording import listing

BUILT_IN = (*IN_THE_FIVE_PAPERS, DVAM, *KSAM_HALVES, *CITED_BY_THE_PAPERS, *NEWER)


def _key(name: str) -> str:
    return re.sub(r"[\s_'’,\-\u2010-\u2015]", "", name.casefold()).removesuffix("method").removesuffix("rule")


_OPTIMAL_KEYS = ("optimal", "optimum", "exact")
_BUILT_IN = {_key(name): method for method in BUILT_IN for name in (method.name, method.title, *method.aliases)}
_registered: dict[str, Method] = {}

_MODI = "improves a starting plan. Use TP_MODI or tpxl.modi_steps() for its working"
_STEPPING_STONE = 'improves a starting plan. Use TP_MODI with the view "stepping stone" for its working'
_HUNGARIAN = 'solves assignment problems. Use TP_ASSIGN or tpxl.assign(), and TP_ASSIGN(costs, "steps") for its working'
_ELSEWHERE = {
    _key(name): advice
    for advice, names in (
        (_MODI, ("MODI", "modified distribution", "u-v", "potentials", "simplex", "transportation simplex")),
        (_STEPPING_STONE, ("stepping stone", "stepping stones")),
        (_HUNGARIAN, ("Hungarian", "Kuhn-Munkres", "Munkres")),
    )
    for name in names
}
"""The methods of every course that are not starting heuristics, and where to find them."""


class Catalogue(Displayed, tuple[Method, ...]):
    """A tuple of methods that prints as a table."""

    def _summary(self) -> Summary:
        rows = [[method.name, method.title, method.source] for method in self if method.default]
        others = ", ".join(method.name for method in self if not method.default)
        title = f"{len(self)} starting heuristics. The default comparison has:"
        return Summary(title, [["Name", "Title", "Source"], *rows], [f'By name, or with "all": {others}.'])


def methods() -> tuple[Method, ...]:
    """List the starting heuristics.

    Returns
    -------
    tuple of Method
        The built-in methods, then those added by `register_method`.

    Examples
    --------
    >>> [method.name for method in methods()[:5]]
    ['NWC', 'RMM', 'CMM', 'LCM', 'VAM']
    """
    return Catalogue((*BUILT_IN, *_registered.values()))


def is_optimal_name(name: object) -> bool:
    return isinstance(name, str) and _key(name) in _OPTIMAL_KEYS


def find_method(name: str | Method) -> Method:
    """The method of that name or alias, whatever its case, spaces, hyphens and underscores."""
    if isinstance(name, Method):
        return name
    if not isinstance(name, str):
        raise InputError(f'method must be a name such as "VAM", not {name!r}.')
    if method := _BUILT_IN.get(_key(name)) or _registered.get(_key(name)):
        return method
    if is_optimal_name(name):
        raise InputError(f'"{name}" is not a starting heuristic. Name one, such as "VAM".')
    if _key(name) in ("bce", "bilqischastineerma"):
        raise InputError("tpxl leaves BCE out, because its paper does not settle the rule. Try its heir, SSM.")
    for key, advice in _ELSEWHERE.items():
        if difflib.SequenceMatcher(None, _key(name[:60]).removesuffix("algorithm"), key).ratio() >= 0.85:
            raise InputError(f'"{name[:60]}" is not a starting heuristic: it {advice}.')
    known = {key: method.name for key, method in (_BUILT_IN | _registered).items()} | {"optimal": OPTIMAL}
    nearest = dict.fromkeys(known[key] for key in difflib.get_close_matches(_key(name), known, 6, cutoff=0.3))
    hint = f" The nearest names are {listing(list(nearest)[:3])}." if nearest else ""
    raise InputError(f'There is no method "{name[:60]}".{hint} TP_METHODS() and tpxl.methods() list them all.')


def add_method(method: Method) -> None:
    """Add a method to the catalogue, in place of an earlier one that was added under the same name."""
    key = _key(method.name)
    if not key or "," in method.name:
        raise InputError(f"A method needs a name with no comma, not {method.name!r}.")
    if key in _BUILT_IN or key in (*_OPTIMAL_KEYS, "all"):
        raise InputError(f'The name "{method.name}" is taken by tpxl. Choose another.')
    _registered[key] = method


def unregister_method(name: str) -> None:
    """Take a method that `register_method` added out of the catalogue.

    Parameters
    ----------
    name : str
        The name that it was registered under.

    Raises
    ------
    InputError
        If no method was registered under that name.

    Examples
    --------
    >>> import tpxl
    >>> method = tpxl.register_method("Dearest", penalty=max)
    >>> unregister_method("Dearest")
    >>> method in methods()
    False
    """
    if _registered.pop(_key(str(name)), None) is None:
        raise InputError(f'No method "{name}" was registered.')

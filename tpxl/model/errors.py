"""The errors that tpxl raises on purpose."""

from collections.abc import Sequence


class TpxlError(ValueError):
    """The base of tpxl's errors: a fault in the data or the request, with a message for the user.

    Examples
    --------
    >>> import tpxl
    >>> try:
    ...     tpxl.Problem([[4]], [-1], [1])
    ... except tpxl.TpxlError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(TpxlError):
    """The input cannot be used. The message names the place and the cause.

    Examples
    --------
    >>> import tpxl
    >>> try:
    ...     tpxl.Problem([[4]], [-1], [1])
    ... except tpxl.InputError as error:
    ...     print(error)
    supply, position 1 (S1): the quantity -1 is negative.
    """


class LimitError(InputError):
    """An `InputError` for an input that is past a stated limit.

    Examples
    --------
    >>> import tpxl
    >>> try:
    ...     tpxl.random_problem(6000, 6000)
    ... except tpxl.LimitError as error:
    ...     print(error)
    6,000 × 6,000 is 36,000,000 routes; the limit is 25,000,000.
    """


class InfeasibleError(TpxlError):
    """No plan exists. The message names the bottleneck.

    Attributes
    ----------
    sources, destinations : tuple of str
        The places that form the bottleneck.
    shortfall : float
        How many units it is short.

    Examples
    --------
    >>> import tpxl
    >>> try:
    ...     tpxl.solve(tpxl.Problem([[1, None]], [7], [5, 2]))
    ... except tpxl.InfeasibleError as error:
    ...     print(error.shortfall)
    2.0
    """

    def __init__(
        self, message: str, sources: Sequence[str] = (), destinations: Sequence[str] = (), shortfall: float = 0.0
    ) -> None:
        super().__init__(message)
        self.sources = tuple(sources)
        self.destinations = tuple(destinations)
        self.shortfall = shortfall

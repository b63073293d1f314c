"""Count a method's work, so that a bound on it gives the same result on every machine."""

import math
from dataclasses import dataclass

SECOND = 10**9
"""About a second's work. The unit is one pass of numpy over one number; a call into numpy costs a few thousand."""


class OutOfWorkError(Exception):
    """The work has passed its limit."""


@dataclass
class WorkMeter:
    limit: float = math.inf
    spent: int = 0

    def charge(self, work: int) -> None:
        """Count work that is about to be done. Raises OutOfWorkError if it would pass the limit."""
        self.spent += work
        if self.spent > self.limit:
            raise OutOfWorkError

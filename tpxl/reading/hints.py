"""Refusals that name the flags which settle them. A flag is named only after it has been tried."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from tpxl.model.errors import InputError
from tpxl.reading.result import Choices

Flags = Mapping[str, Any]
"""Fields of Choices, with their new values."""

_MOST_TRIED = 6


class Question(InputError):
    """A refusal that one of `options` may settle. `lead` starts the sentence that offers them."""

    def __init__(self, message: str, options: Sequence[Flags], lead: str = "Choose with", otherwise: str = "") -> None:
        super().__init__(message)
        self.options, self.lead, self.otherwise = options, lead, otherwise

    def with_hints(self, choices: Choices, is_sound: Callable[[Choices], bool]) -> InputError:
        """The refusal, with each option under which `is_sound` finds the reading sound."""
        tried = [spelled(flags) for flags in self.options[:_MOST_TRIED] if is_sound(replace(choices, **flags))]
        advice = f"{self.lead} {' or '.join(tried)}" if tried else self.otherwise
        if tried and len(self.options) > _MOST_TRIED:
            advice += ", and likewise for the others"
        # Without a full stop, the last flag can be copied as it stands.
        return InputError(f"{self} {advice}".rstrip())


def spelled(flags: Flags) -> str:
    return " ".join(f"--{flag}" if value is True else f"--{flag} {_quoted(value)}" for flag, value in flags.items())


def _quoted(value: str) -> str:
    """Double quotes serve in every shell, unless a POSIX one would expand the text inside them."""
    if re.fullmatch(r"[\w.:,-]+", value):
        return value
    return "'" + value.replace("'", "'\\''") + "'" if re.search(r'[!$`"\\]', value) else f'"{value}"'

"""Mistakes in a user's cycle."""

import linecache
from typing import Any, NamedTuple

from wearout.common._errors import WearoutError


class CycleError(WearoutError):
    """A mistake in a cycle's code. If it showed in play, ``policy`` is the policy that was being played."""

    policy: Any = None


class NoCycleError(CycleError):
    """Under ``policy`` the cycle never ends, or takes no time."""


class Line(NamedTuple):
    file: str
    number: int

    def __str__(self) -> str:
        linecache.checkcache(self.file)
        text = linecache.getline(self.file, self.number).strip()
        return f'  File "{self.file}", line {self.number}' + f"\n    {text}" * bool(text)

"""A cap on the work of one evaluation, counted rather than timed so that results are repeatable."""

from dataclasses import dataclass

from wearout.model import WearoutError

WORK = 4e8
"""In units of about one complex division: a few seconds in all."""


class TooMuchWork(WearoutError):
    def __init__(self, *_: object) -> None:
        super().__init__(
            "the exact engine cannot do this within its work limit: lower N or the limit, use fewer states, "
            "or simulate it instead"
        )


@dataclass
class Budget:
    left: float = WORK

    def spend(self, work: float) -> None:
        if work > self.left:
            raise TooMuchWork
        self.left -= work

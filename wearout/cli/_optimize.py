"""``wearout optimize``"""

from wearout.model import WearoutError


def optimize() -> None:
    raise WearoutError("optimize is not available yet")

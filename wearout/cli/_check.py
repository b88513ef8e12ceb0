"""``wearout check``"""

from wearout.model import WearoutError


def check() -> None:
    raise WearoutError("check is not available yet")

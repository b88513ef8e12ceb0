"""``wearout fit``"""

from wearout.model import WearoutError


def fit() -> None:
    raise WearoutError("fit is not available yet")

"""``wearout sweep``"""

from wearout.model import WearoutError


def sweep() -> None:
    raise WearoutError("sweep is not available yet")

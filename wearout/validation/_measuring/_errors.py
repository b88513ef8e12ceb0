"""Why a test point gives no value."""

from wearout.model import WearoutError


class NotApplicable(WearoutError):
    """This test point can say nothing about the claim, through no fault of the claim."""

"""The warnings that a sweep gives."""


class BadPoints(UserWarning):
    """Some points of a sweep have no result."""


class SweepNotice(UserWarning):
    """Something that the user should hear while the sweep is still running."""

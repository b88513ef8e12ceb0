import pytest

from wearout.validation import validate


@pytest.fixture(scope="session")
def audit():
    """The whole audit. Run at most once."""
    return validate(threads=1)

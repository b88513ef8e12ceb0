from functools import partial

import commands
import pytest

from wearout.validation import validate


@pytest.fixture(scope="session")
def audit():
    """The whole audit. Run at most once."""
    return validate(threads=1)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in a scratch folder, and requires its exit status."""
    monkeypatch.chdir(tmp_path)
    return partial(commands.run, env={"COLUMNS": "300"})

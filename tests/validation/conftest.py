import pytest
from typer.testing import CliRunner

from wearout.cli import app
from wearout.validation import validate


@pytest.fixture(scope="session")
def audit():
    """The whole audit. Run at most once."""
    return validate(threads=1)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in a scratch folder, and requires its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), env={"COLUMNS": "300"})
        assert result.exit_code == status, result.output
        return result

    return run

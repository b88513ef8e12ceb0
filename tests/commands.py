"""The command line, run in this process."""

import json

import pytest
from typer.testing import CliRunner

from wearout.cli import app


def run(*arguments, status=0, env=None):
    result = CliRunner().invoke(app, list(map(str, arguments)), env=env, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def as_json(*arguments, status=0):
    return json.loads(run(*arguments, "--json", status=status).stdout, parse_constant=pytest.fail)

"""The example scenarios and their reference values.

The values were computed apart from the package, by 60-digit Laplace inversion or by lattice convolution.
"""

import csv
from pathlib import Path

import pytest

import wearout

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"


def scenario(name):
    return wearout.load(EXAMPLES / f"{name}.toml")


def reference_rows():
    with open(ROOT / "tests" / "reference_values.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    return [
        pytest.param(
            {key: value if key in ("scenario", "policy") else float(value) for key, value in row.items()},
            id=f"{row['scenario']}:{row['policy']}",
        )
        for row in rows
    ]

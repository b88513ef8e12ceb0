"""The files of the built-in papers."""

from pathlib import Path

NAMES = ("alpha-series-shock", "partial-product", "quasi-renewal-shock", "partial-sum-shock", "multistate")
FOLDER = Path(__file__).parent


def file_of(name: str | None) -> Path:
    return FOLDER / f"{name}.toml"


def name_of(given: object) -> str | None:
    """Of the built-in paper that is meant, if any."""
    name = given.strip().lower() if isinstance(given, str) else None
    return name if name in NAMES else None

"""The built-in papers, each of which loads on use."""

from functools import cache
from pathlib import Path

from wearout.validation._claims._paper import Paper
from wearout.validation._paper_files import read_paper

NAMES = ("alpha-series-shock", "partial-product", "quasi-renewal-shock", "partial-sum-shock", "multistate")
FOLDER = Path(__file__).parent.parent / "papers"


def file_of(name: str | None) -> Path:
    return FOLDER / f"{name}.toml"


@cache
def built_in(name: str | None) -> Paper:
    return read_paper(file_of(name))


def is_built_in(paper: Paper) -> bool:
    return paper.name in NAMES and built_in(paper.name) is paper

"""The built-in papers, each of which loads on use."""

from functools import cache

from wearout.papers._files import NAMES, file_of
from wearout.validation._claims._paper import Paper
from wearout.validation._paper_files import read_paper


@cache
def built_in(name: str | None) -> Paper:
    return read_paper(file_of(name), on_use=True)


def is_built_in(paper: Paper) -> bool:
    return paper.name in NAMES and built_in(paper.name) is paper

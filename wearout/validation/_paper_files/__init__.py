"""Reading the papers in a user's file: TOML, which is data, or Python, which is run."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeGuard

from wearout.common._files import PathLike
from wearout.validation._claims._paper import Paper
from wearout.validation._paper_files._python import papers_of_script
from wearout.validation._paper_files._toml import read_paper

__all__ = ["is_file", "papers_in", "read_paper"]


def is_file(given: object) -> TypeGuard[PathLike]:
    return isinstance(given, os.PathLike) or (isinstance(given, str) and given.lower().endswith((".py", ".toml")))


@contextmanager
def papers_in(path: PathLike) -> Iterator[list[Paper]]:
    if os.fspath(path).lower().endswith(".toml"):
        yield [read_paper(path)]
    else:
        with papers_of_script(path) as papers:
            yield papers

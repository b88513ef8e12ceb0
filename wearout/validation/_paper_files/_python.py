"""Running a user's Python file for the papers that it defines, or else for its model."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wearout.common._files import PathLike
from wearout.loading._python_file import model_among, running
from wearout.model import WearoutError
from wearout.model.cycles import Cycle
from wearout.validation import _cycle_models
from wearout.validation._claims._paper import Paper

_EXAMPLE = 'PAPER = Paper("my-paper", [Claim("eq-1", "The cost rate", Formula(cost, "T,N"))])'


@contextmanager
def papers_of_script(path: PathLike) -> Iterator[list[Paper]]:
    """While the context lasts, the file's formulas can import the modules beside it, as a script's can."""
    with running(path) as names:
        values = (each for value in names.values() for each in (value if type(value) is list else [value]))
        papers = list(dict.fromkeys(each for each in values if isinstance(each, Paper)))
        if not papers and ("MODEL" in names or any(isinstance(each, Cycle) for each in names.values())):
            papers = [_cycle_models.paper_of_model(Path(path).name, model_among(names, path))]
        if not papers:
            raise WearoutError(f"{path}: defines no paper; at its top level, add a line such as {_EXAMPLE}")
        if empty := [each.name for each in papers if not each.claims]:
            raise WearoutError(f"{path}: paper {empty[0]!r} has no claims; give it one, as in {_EXAMPLE}")
        yield papers

"""The audit's entry, which starts its workers before it loads the engines."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from wearout.common._arguments import checked_seed, checked_threads
from wearout.common._files import PathLike
from wearout.common._garbage import collecting_seldom
from wearout.papers._files import NAMES, name_of
from wearout.validation import _running
from wearout.validation._running._workers import Workers

if TYPE_CHECKING:
    from wearout.model.cycles import CycleModel
    from wearout.validation._claims._paper import Paper
    from wearout.validation._reports._report import Report

DEFAULT_SEED = 1


def validate(
    *papers: Paper | PathLike | CycleModel,
    seed: int | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Report:
    """Judge the claims of papers against exact values and simulation.

    Parameters
    ----------
    *papers : Paper, str, path or model
        A paper of your own, the name of a built-in one, a ``.toml`` paper file, or a ``.py`` file that defines papers
        and is run as code. A cycle model, or a file that gives one, has its formula compared with its loop. With
        none, all five built-in papers are judged.
    seed : int, optional
        The seed of every simulation; 1 if left out.
    threads : int, optional
        The cores to use; all if left out. The claims of the built-in papers are shared among processes. It changes no
        result.
    progress : callable, optional
        Called with the number of claims done and their total.

    Returns
    -------
    Report
        A finding for each claim.

    Examples
    --------
    >>> from wearout.validation import validate
    >>> report = validate("examples/my_paper.py")
    >>> report.all_hold, report.engines_agree
    (True, True)
    """
    seed = DEFAULT_SEED if seed is None else checked_seed(seed)
    threads = checked_threads(threads)
    names = {*filter(None, map(name_of, papers or NAMES))}
    with collecting_seldom(), closing(Workers(names, seed, threads)) as workers:
        workers.start()
        return _running.audit(papers, workers, seed, threads, progress)

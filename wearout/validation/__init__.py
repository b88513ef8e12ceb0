"""Hold what a paper prints against both engines. The names in ``__all__`` are the public interface.

Each folder imports only those after it: ``_reports``, ``_paper_files``, ``_judging``, ``_corrections``,
``_latex_claims``, ``_optima_tables``, ``_cycle_models``, ``_claims``, ``_measuring``, ``_evidence``.
``_printed_tables`` reads a user's table. The five built-in papers are in ``wearout/papers``, and ``_built_in`` loads
one by its name. ``_running`` carries out an audit, on several cores.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.validation._check import check
    from wearout.validation._claims._criterion import Criterion
    from wearout.validation._claims._formula import Formula
    from wearout.validation._claims._optimum import Optimum
    from wearout.validation._claims._paper import Claim, Paper, Reading
    from wearout.validation._claims._rivals import Better, BetterThanN, OptimumExists
    from wearout.validation._claims._table import Table
    from wearout.validation._evidence._findings import Evidence, Finding, Outcome, Regret
    from wearout.validation._measuring._quantities import CostRate, CycleLength, Expectation, Expression
    from wearout.validation._measuring._sample_paths import Paths
    from wearout.validation._measuring._symbols import Symbols
    from wearout.validation._measuring._systems import System
    from wearout.validation._reports._report import Report
    from wearout.validation._validate import validate
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = [
    "Better",
    "BetterThanN",
    "Claim",
    "CostRate",
    "Criterion",
    "CycleLength",
    "Evidence",
    "Expectation",
    "Expression",
    "Finding",
    "Formula",
    "Optimum",
    "OptimumExists",
    "Outcome",
    "Paper",
    "Paths",
    "Reading",
    "Regret",
    "Report",
    "Symbols",
    "System",
    "Table",
    "check",
    "validate",
]


def __dir__() -> list[str]:
    return __all__

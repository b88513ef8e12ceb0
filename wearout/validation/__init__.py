"""Hold what a paper prints against both engines. The names in ``__all__`` are the public interface."""

from wearout.validation._claims import Claim, Paper, Reading
from wearout.validation._findings import Evidence, Finding, Outcome, Regret
from wearout.validation._formula import Formula
from wearout.validation._optimum import BetterThanN, Optimum
from wearout.validation._own._check import check
from wearout.validation._paths import Paths
from wearout.validation._quantities import CostRate, CycleLength, Expectation, Expression
from wearout.validation._report import Report
from wearout.validation._run import validate
from wearout.validation._symbols import Symbols
from wearout.validation._systems import System
from wearout.validation._tables import Table

__all__ = [
    "BetterThanN",
    "Claim",
    "CostRate",
    "CycleLength",
    "Evidence",
    "Expectation",
    "Expression",
    "Finding",
    "Formula",
    "Optimum",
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

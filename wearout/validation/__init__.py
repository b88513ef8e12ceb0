"""Hold what a paper prints against both engines. The names in ``__all__`` are the public interface."""

from wearout.validation._claims import Claim, Paper
from wearout.validation._findings import Evidence, Finding, Outcome, Regret
from wearout.validation._optimum import Optimum
from wearout.validation._report import Report
from wearout.validation._run import validate
from wearout.validation._tables import Table

__all__ = ["Claim", "Evidence", "Finding", "Optimum", "Outcome", "Paper", "Regret", "Report", "Table", "validate"]

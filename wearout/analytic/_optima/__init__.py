"""The cheapest policy of a family. Private: use the names that ``wearout`` exports."""

from wearout.analytic._optima._optimize import optimize
from wearout.analytic._optima._optimum import Optimum
from wearout.analytic._optima._ranking import Ranking, rank

__all__ = ["Optimum", "Ranking", "optimize", "rank"]

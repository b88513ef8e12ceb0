"""The cheapest policy of a family. Private: use the names that ``wearout`` exports.

The files here choose a search and word its result; the searches are in ``exact``. It imports the engines.
"""

from wearout.optimizer._optimize import optimize
from wearout.optimizer._optimum import Optimum
from wearout.optimizer._ranking import Ranking, rank

__all__ = ["Optimum", "Ranking", "optimize", "rank"]

"""The cheapest policy of a family. Private: use the names that ``wearout`` exports.

The files here choose a search and word its result; the built-in model's own searches are in ``exact``, those that
many points share in ``many``, and those for any model in ``numerical``. It imports the engines.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.optimizer._optimize import exact_optimum, optimize
    from wearout.optimizer._optimum import Optimum
    from wearout.optimizer._ranking import Ranking, rank
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["Optimum", "Ranking", "exact_optimum", "optimize", "rank"]

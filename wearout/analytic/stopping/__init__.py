"""Optimal stopping: the cheapest of all rules that see only the past, and the cost rate of any such rule.

``_time_on_test`` finds the best limit for one period, ``_factor_lattice`` lists the states, and ``_induction`` runs
through the stages. It imports ``policies`` and what that imports.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.analytic.stopping._best_rule import best_rule, rule_means
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["best_rule", "rule_means"]

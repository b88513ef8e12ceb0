"""Numerical tools for the formula of a cycle. They take any distribution, and refuse what they cannot do to 1e-6."""

from wearout.analytic.formulas._quadrature import integrate
from wearout.analytic.formulas.distributions._distribution import Distribution
from wearout.analytic.formulas.distributions._families import for_formula
from wearout.analytic.formulas.tools._counts import intervals_begun, mean_of_least, periods_begun
from wearout.analytic.formulas.tools._criteria import criterion_rate
from wearout.analytic.formulas.tools._means import cycle_means, endless, over_stages
from wearout.analytic.formulas.tools._minimal_repair import final_hazard, minimal_repairs
from wearout.analytic.formulas.tools._sums import renewals, sums
from wearout.analytic.formulas.tools._virtual_age import kijima_repairs

__all__ = [
    "Distribution",
    "criterion_rate",
    "cycle_means",
    "endless",
    "final_hazard",
    "for_formula",
    "integrate",
    "intervals_begun",
    "kijima_repairs",
    "mean_of_least",
    "minimal_repairs",
    "over_stages",
    "periods_begun",
    "renewals",
    "sums",
]

"""What a system, a policy and a scenario file are. Private: use the names that ``wearout`` exports.

It computes no result, and imports only ``common``.
"""

from wearout.common._errors import WearoutError
from wearout.model._distributions import (
    Constant,
    Discrete,
    Distribution,
    Exponential,
    Gamma,
    Gompertz,
    Lognormal,
    Normal,
    Uniform,
    Weibull,
)
from wearout.model._limits import MAX_FAILURES, MAX_STATES, TIE_SLACK
from wearout.model._periods import CumulativeShocks, DeltaShocks, ExtremeShocks, Periods, Shocks, Times
from wearout.model._policy import Policy, PolicyFamily
from wearout.model._policy_checks import checked_policy
from wearout.model._scipy import SciPyDistribution
from wearout.model._system import Costs, Delay, Model
from wearout.model._trends import (
    AlphaSeries,
    Explicit,
    FixedTrend,
    Geometric,
    Multistate,
    NoTrend,
    PartialProduct,
    PartialSum,
    QuasiRenewal,
    Trend,
)
from wearout.model.scenarios._tables import from_tables, to_tables

__all__ = [
    "MAX_FAILURES",
    "MAX_STATES",
    "TIE_SLACK",
    "AlphaSeries",
    "Constant",
    "Costs",
    "CumulativeShocks",
    "Delay",
    "DeltaShocks",
    "Discrete",
    "Distribution",
    "Explicit",
    "Exponential",
    "ExtremeShocks",
    "FixedTrend",
    "Gamma",
    "Geometric",
    "Gompertz",
    "Lognormal",
    "Model",
    "Multistate",
    "NoTrend",
    "Normal",
    "PartialProduct",
    "PartialSum",
    "Periods",
    "Policy",
    "PolicyFamily",
    "QuasiRenewal",
    "SciPyDistribution",
    "Shocks",
    "Times",
    "Trend",
    "Uniform",
    "WearoutError",
    "Weibull",
    "checked_policy",
    "from_tables",
    "to_tables",
]

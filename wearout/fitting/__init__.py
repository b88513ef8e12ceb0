"""From a failure log to a model and a policy. Private: use the names that ``wearout`` exports.

``reading`` turns a log into ``_periods``, ``estimation`` fits them, ``decision`` chooses a policy, and ``reporting``
words and draws it all. Each imports only what comes before it, and ``estimation`` does not import ``reading``.
"""

from wearout.fitting._fit import fit
from wearout.fitting._result import Fit

__all__ = ["Fit", "fit"]

"""From a failure log to a model and a policy. Private: use the names that ``wearout`` exports."""

from wearout.fitting._fit import fit
from wearout.fitting._result import Fit

__all__ = ["Fit", "fit"]

"""A model given as one replacement cycle: its function, its parameters and its policies.

It imports the distributions and trends of the folder above, and compiles nothing.
"""

from wearout.model.cycles._cycle import Cycle, CycleModel, call_with, cycle
from wearout.model.cycles._policy import CycleFamily, CyclePolicy, Variable

__all__ = ["Cycle", "CycleFamily", "CycleModel", "CyclePolicy", "Variable", "call_with", "cycle"]

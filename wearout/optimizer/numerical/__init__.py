"""Searches over any real and whole variables, which know a model only by a formula or by simulating it.

``_by_formula`` and ``_by_simulation`` each give ``_minimum`` a ``Surface`` of values, and report on what it finds.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.optimizer.numerical._by_formula import by_formula
    from wearout.optimizer.numerical._by_simulation import by_simulation
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["by_formula", "by_simulation"]

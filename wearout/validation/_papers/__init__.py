"""The built-in papers. Each module has a ``PAPER`` with its claims, and the ``CASES`` of the self-check."""

from wearout.validation._papers import (
    _alpha_series_shock,
    _multistate,
    _partial_product,
    _partial_sum_shock,
    _quasi_renewal_shock,
)

_MODULES = (_alpha_series_shock, _partial_product, _multistate, _quasi_renewal_shock, _partial_sum_shock)

PAPERS = {module.PAPER.name: module.PAPER for module in _MODULES}
CASES = {module.PAPER.name: module.CASES for module in _MODULES}

"""The classical replacement models, ready to use. Each file has a loop and a formula that share nothing."""

from wearout.catalogue._age import age
from wearout.catalogue._block import block
from wearout.catalogue._checks import add_checks as _add_checks
from wearout.catalogue._cold_standby import cold_standby
from wearout.catalogue._damage import damage
from wearout.catalogue._inspection import inspection
from wearout.catalogue._minimal_repair import minimal_repair
from wearout.catalogue._preventive_repair import preventive_repair
from wearout.catalogue._random_jobs import random_jobs
from wearout.catalogue._vacation import vacation
from wearout.catalogue._virtual_age import virtual_age

__all__ = [
    "age",
    "block",
    "cold_standby",
    "damage",
    "inspection",
    "minimal_repair",
    "preventive_repair",
    "random_jobs",
    "vacation",
    "virtual_age",
]

_MODELS = {name.replace("_", "-"): globals()[name] for name in __all__}
"""By the names that scenario files use."""

for _each in _MODELS.values():
    _add_checks(_each)

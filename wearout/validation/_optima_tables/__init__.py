"""Tables whose rows are about different systems, or about any model: what each row claims, and its checks.

``reading`` turns a file into rows. The checks measure them with ``_cycle_models``.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.validation._optima_tables._claims import claims_of_table, optimum_of, table_of
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["claims_of_table", "optimum_of", "table_of"]

"""An audit from start to finish. ``_workers`` loads no engine, so that other processes start while this one does."""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.validation._running._audit import audit
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["audit"]

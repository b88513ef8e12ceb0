"""What would make a failing formula right, where its fault lies, and what would give a wrong table."""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.validation._corrections._diagnose import diagnose
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["diagnose"]

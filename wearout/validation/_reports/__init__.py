"""The result of an audit: on a terminal, as JSON and CSV, and as an HTML page.

It may import every other folder of ``validation``, and judges nothing.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.validation._reports._export import require_folder
    from wearout.validation._reports._terminal import summary
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["require_folder", "summary"]

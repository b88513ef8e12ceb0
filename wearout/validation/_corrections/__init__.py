"""What would make a failing formula right, where its fault lies, and what would give a wrong table."""

from wearout.validation._corrections._diagnose import diagnose

__all__ = ["diagnose"]

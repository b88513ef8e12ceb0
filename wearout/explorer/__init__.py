"""Sliders in Jupyter, with a cost curve and a regime map that follow them. Private: use ``wearout.explore``.

``_views`` computes what is shown, ``_pictures`` draws it, and ``_explorer`` ties both to the widgets. It may import
every package but the command line.
"""

from wearout.explorer._explore import explore

__all__ = ["explore"]

"""Settings of the site that ``make docs`` builds. It must work from file:// and fetch nothing."""

import sys
from pathlib import Path

import wearout

sys.path.insert(0, str(Path(__file__).parent / "_extensions"))

project = "wearout"
release = wearout.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "api_reference",
    "mathml",
    "navigation",
]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes_action = "D"
default_role = "py:obj"

autodoc_typehints = "none"
autodoc_member_order = "bysource"
autosummary_generate = False
napoleon_google_docstring = False
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"wearout {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"
html_copy_source = False
html_show_copyright = False
# Excerpts under search results are fetched by script, which browsers forbid on file://.
html_show_search_summary = False

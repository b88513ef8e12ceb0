"""Lists each folder's pages in the sidebar: first those that the front page links, in its order, then the rest."""

import re

from sphinx.application import Sphinx

SECTIONS = ("guides", "reference", "background", "development")


def _add_contents(app: Sphinx, page: str, source: list[str]) -> None:
    if page != "index":
        return
    linked = re.findall(r"\]\(([\w/-]+)\.md\)", source[0])
    source[0] += "\n```{toctree}\n:hidden:\ntutorial\n```\n"
    for section in SECTIONS:
        pages = dict.fromkeys(each for each in linked + sorted(app.env.found_docs) if each.startswith(f"{section}/"))
        lines = ["```{toctree}", ":hidden:", f":caption: {section.title()}", *pages, "```"]
        source[0] += "\n" + "\n".join(lines) + "\n"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _add_contents)
    return {"parallel_read_safe": True}

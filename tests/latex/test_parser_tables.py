"""The parser's tables are kept on the disk, and nothing depends on that."""

import pytest

from wearout.latex.syntax import _grammar
from wearout.latex.syntax._tokens import tokens_of

FORMULA = r"\frac{a+b}{2}\le\sum_{k=1}^{N}x_k^{2}"


@pytest.fixture
def parsed(tmp_path, monkeypatch):
    """As in a new process."""
    monkeypatch.setattr("sys.pycache_prefix", str(tmp_path / "cache"))

    def shape(syntax):
        return (syntax.type, *map(shape, syntax.children)) if isinstance(syntax, _grammar.Tree) else str(syntax)

    def parse():
        _grammar._parser.cache_clear()
        return shape(_grammar.syntax_of(tokens_of(FORMULA, frozenset())))

    yield parse
    _grammar._parser.cache_clear()


def test_kept_tables_are_used_and_parse_alike(parsed, monkeypatch):
    built = parsed()
    monkeypatch.setattr(_grammar.Lark, "__init__", lambda *_, **__: pytest.fail("they were built again"))
    assert parsed() == built


def test_damaged_tables_are_built_again(parsed, tmp_path):
    built, (kept,) = parsed(), tmp_path.rglob("*.tables")
    size = kept.stat().st_size
    kept.write_bytes(kept.read_bytes()[: size // 2])
    assert parsed() == built
    assert kept.stat().st_size > size // 2


def test_with_nowhere_to_keep_them_it_parses_all_the_same(parsed, tmp_path):
    (tmp_path / "cache").write_text("a file, where a folder is needed")
    assert parsed()[0] == "relation"

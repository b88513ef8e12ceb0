import pickle

import cloudpickle
import pytest

from wearout import WearoutError, load
from wearout.loading._python_file import model_in

CYCLE = """
import wearout

@wearout.cycle
def fixed(c, planned, *, T: float):
    c.up(T)
    c.pay(planned)
"""


def test_a_model_travels_without_its_file_or_its_neighbours(tmp_path):
    (tmp_path / "rates.py").write_text("def rate(planned, *, T):\n    return planned / T\n")
    (tmp_path / "m.py").write_text(f"{CYCLE}\nimport rates\nfixed.formula(rates.rate)\nMODEL = fixed(6)\n")
    sent = cloudpickle.dumps(model_in(tmp_path / "m.py"))
    (tmp_path / "rates.py").unlink()
    assert pickle.loads(sent)._cycle._formula(6, T=3) == 2


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("", r"defines no MODEL.*MODEL = fixed\(planned=\.\.\.\)"),
        ("MODEL = fixed", r"with its parameters, as in MODEL = fixed\(planned"),
        ("MODEL = fixed(planed=3)", "line 8: .*did you mean 'planned'"),
        ("MODEL = (", "line 8: SyntaxError"),
    ],
)
def test_a_faulty_file_is_told_what_to_change(tmp_path, ending, message):
    (tmp_path / "m.py").write_text(CYCLE + ending)
    with pytest.raises(WearoutError, match=message):
        model_in(tmp_path / "m.py")


def test_load_says_what_to_do_with_a_python_file(tmp_path):
    (tmp_path / "m.py").write_text(f"{CYCLE}MODEL = fixed(6)")
    with pytest.raises(WearoutError, match=r"m\.py: is Python.*import MODEL"):
        load(tmp_path / "m.py")

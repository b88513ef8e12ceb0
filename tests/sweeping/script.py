"""A cycle in a file of its own, which no other process can import."""

from wearout.loading._python_file import model_in

SCRIPT = """
import wearout
FEE = 2

@wearout.cycle
def by_age(c, life, planned, *, T: float):
    failure = c.draw(life)
    c.up(min(failure, T))
    c.tally("fees", FEE)
    c.pay(planned + FEE * (failure <= T))

MODEL = by_age(wearout.Weibull(3, scale=100), 1)
"""


def from_script(folder, text=SCRIPT):
    (folder / "model.py").write_text(text)
    return model_in(folder / "model.py")

"""One point at which the tests of LaTeX evaluate their formulas. Lₙ is a sum of n exponential times of mean 2."""

import numpy as np
from scipy import special

from wearout.latex import Distribution, Notation, Symbol, Values, evaluate, parse

NUMBERS = {"a": 1.5, "b": 2.0, "c": 3.0, "N": 4, "T": 5.0, "r": 7.0, "c_p": 11.0, r"\lambda": 2.0, r"\beta_0": 1.05}
NUMBERS |= {r"\tau": 0.5, "N^*": 9, r"\hat\lambda": 2.5, "MTTF": 40.0, "c_{pm}": 13.0}
NOTATION = Notation(
    [
        *map(Symbol, [*NUMBERS, "h(x)"]),
        Symbol(r"\mu_n", indexed=True),
        Symbol("F", distribution=True),
        *(Symbol(each, indexed=True, distribution=True) for each in ("F_n", "G^{(n)}")),
        *(Symbol(each, indexed=True, random=True) for each in ("X_n", "L_n")),
    ]
)
PATHS = np.random.default_rng(1).exponential(2, (12, 20_000))


def cdf(n, t):
    return float(special.gammainc(n, t / 2)) if n else 1.0


def capped(n, t):
    return 2 * sum(cdf(k, t) for k in range(1, n + 1))


def point(*, exact=True, mean=None, **changes):
    known = NUMBERS | changes
    known |= {"h(x)": lambda x: x * x, r"\mu_n": lambda n: 3.0 * n, "F": Distribution(lambda t: cdf(1, t))}
    known |= dict.fromkeys(("F_n", "G^{(n)}"), Distribution(cdf, capped if exact else None))
    known |= {"X_n": lambda n: PATHS[(n - 1) % 12], "L_n": lambda n: PATHS[:n].sum(axis=0)}
    return Values(known.__getitem__, mean)


def value(text, **options):
    return evaluate(parse(text, NOTATION).right, point(**options))

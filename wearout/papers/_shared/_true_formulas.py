"""The formulas of docs/background/cost-formulas.md. They are the corrections, and are tested like any other."""

from collections.abc import Callable

from wearout.validation import Symbols

Function = Callable[[Symbols], float]

UPTIME: dict[str, Function] = {
    "N": lambda s: s.sum(1, s.N, s.lam),
    "T": lambda s: s.capped_L(s.N),
    "T+": lambda s: s.sum(1, s.N, s.started_X),
    "U": lambda s: s.sum(1, s.N, lambda n: s.lam(n) * s.G(n - 1)),
    "U-": lambda s: s.sum(1, s.N, lambda n: s.lam(n) * s.G(n - 1)),
}
DOWNTIME: dict[str, Function] = {
    "N": lambda s: s.sum(1, s.N - 1, s.mu),
    "T": lambda s: s.sum(1, s.N - 1, lambda n: s.mu(n) * s.F(n)),
    "T+": lambda s: s.sum(1, s.N - 1, lambda n: s.mu(n) * s.F(n)),
    "U": lambda s: s.capped_M(s.N - 1),
    "U-": lambda s: s.sum(1, s.N - 1, s.finished_Y),
}

_DOWN_BY_T = r"\sum_{n=1}^{N-1}E(Y_n)F_n(T)"
_UP_BY_U = r"\sum_{n=1}^{N}E(X_n)G_{n-1}(U)"
_TYPESET = {
    "T": (r"\int_0^T \overline{F}_N(u)\,du", _DOWN_BY_T),
    "T+": (r"\sum_{n=1}^{N}E[X_n; L_{n-1}\le T]", _DOWN_BY_T),
    "U": (_UP_BY_U, r"\int_0^U \overline{G}_{N-1}(u)\,du"),
    "U-": (_UP_BY_U, r"\sum_{n=1}^{N-1}E[Y_n; M_n\le U]"),
}


def rate(s: Symbols, uptime: float, downtime: float) -> float:
    return (s.c * downtime - s.r * uptime + s.cp * s.tau + s.R) / (uptime + downtime + s.tau)


def cost(kind: str) -> Function:
    return lambda s: rate(s, UPTIME[kind](s), DOWNTIME[kind](s))


def length(kind: str) -> Function:
    return lambda s: UPTIME[kind](s) + DOWNTIME[kind](s) + s.tau


def length_typeset(kind: str) -> str:
    return "E(W)={}+{}+\\tau".format(*_TYPESET[kind])


def cost_typeset(kind: str) -> str:
    up, down = _TYPESET[kind]
    return rf"C=\frac{{c{down}-r{up}+c_p\tau+R}}{{{up}+{down}+\tau}}"

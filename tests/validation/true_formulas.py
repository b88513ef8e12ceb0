"""The formulas of docs/background/cost-formulas.md."""

UPTIME = {
    "N": lambda s: s.sum(1, s.N, s.lam),
    "T": lambda s: s.capped_L(s.N),
    "T+": lambda s: s.sum(1, s.N, s.started_X),
    "U": lambda s: s.sum(1, s.N, lambda n: s.lam(n) * s.G(n - 1)),
    "U-": lambda s: s.sum(1, s.N, lambda n: s.lam(n) * s.G(n - 1)),
}
DOWNTIME = {
    "N": lambda s: s.sum(1, s.N - 1, s.mu),
    "T": lambda s: s.sum(1, s.N - 1, lambda n: s.mu(n) * s.F(n)),
    "T+": lambda s: s.sum(1, s.N - 1, lambda n: s.mu(n) * s.F(n)),
    "U": lambda s: s.capped_M(s.N - 1),
    "U-": lambda s: s.sum(1, s.N - 1, s.finished_Y),
}


def rate(s, uptime, downtime):
    return (s.c * downtime - s.r * uptime + s.cp * s.tau + s.R) / (uptime + downtime + s.tau)


def cost(kind):
    return lambda s: rate(s, UPTIME[kind](s), DOWNTIME[kind](s))


def length(kind):
    return lambda s: UPTIME[kind](s) + DOWNTIME[kind](s) + s.tau

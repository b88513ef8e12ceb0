"""Our own five cost formulas, and small mutations of them."""

from validation.true_formulas import DOWNTIME, UPTIME, cost, rate

from wearout.validation import Claim, Formula, Paper, validate


def judge(*checks, seed=1, **options):
    """The finding on one claim."""
    return validate(Paper("draft", [Claim("eq-1", "a claim", *checks, **options)]), seed=seed, threads=1).claims[0]


def paper_of(formulas):
    claims = [
        Claim(name, name, Formula(function, "N" if kind == "N" else f"{kind},N"))
        for name, (kind, function) in formulas.items()
    ]
    return Paper("ours", claims)


def with_uptime(kind, uptime):
    return kind, lambda s: rate(s, uptime(s), DOWNTIME[kind](s))


def with_downtime(kind, downtime):
    return kind, lambda s: rate(s, UPTIME[kind](s), downtime(s))


def length(kind, s):
    return UPTIME[kind](s) + DOWNTIME[kind](s) + s.tau


def mutants_of(kind):
    right = cost(kind)
    return {
        f"{kind}: 0.5% too high": (kind, lambda s: 1.005 * right(s)),
        f"{kind}: uptime 0.5% short": with_uptime(kind, lambda s: 0.995 * UPTIME[kind](s)),
        f"{kind}: no cost of replacement time": (kind, lambda s: right(s) - s.cp * s.tau / length(kind, s)),
        f"{kind}: no replacement time": (kind, lambda s: right(s) * length(kind, s) / (length(kind, s) - s.tau)),
        f"{kind}: N off by one": (kind, lambda s: right(s.at(s.N + 1))),
    }


RIGHT = {kind: (kind, cost(kind)) for kind in UPTIME}
MUTANTS = {name: mutant for kind in UPTIME for name, mutant in mutants_of(kind).items()} | {
    "N: the last failure repaired": with_downtime("N", lambda s: s.sum(1, s.N, s.mu)),
    "T: F a stage early": with_downtime("T", lambda s: s.sum(1, s.N - 1, lambda n: s.mu(n) * s.F(n - 1))),
    "T: no cut period": with_uptime("T", lambda s: s.partial_L(s.N)),
    "T+: F a stage late": with_uptime("T+", lambda s: s.sum(1, s.N, lambda n: s.lam(n) * s.F(n))),
    "U: G a stage late": with_uptime("U", lambda s: s.sum(1, s.N, lambda n: s.lam(n) * s.G(n))),
    "U: N repairs": with_downtime("U", lambda s: s.capped_M(s.N)),
    "U-: repairs as if independent": with_downtime("U-", lambda s: s.sum(1, s.N - 1, lambda n: s.mu(n) * s.G(n))),
    # Right in every unit and as the limit grows, so that only simulation can convict it.
    "T: 0.5% too high while T matters": ("T", lambda s: cost("T")(s) * (1 + 0.005 * (1 - s.F(s.N)))),
}

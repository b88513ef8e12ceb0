"""What a release made of the files stored with it. ``python stored.py FOLDER`` records it, as ``surface.py`` does."""

import json
import sys
from contextlib import chdir
from pathlib import Path

from scipy import stats

import wearout
from wearout.validation import validate

SCENARIOS = ("scenario.toml", "geometric.toml", "shocks.toml", "fitted.toml")
POLICIES = ("N=4", "T=150,N=3", "U-=9,N=4")
MEANS = ("cost_rate", "uptime", "downtime", "delay", "failures", "cycle_length")

_FROM_SCIPY = wearout.Model(stats.lomax(4, scale=300), stats.gamma(2, scale=3), costs=wearout.Costs(replacement=50))
_FAILURE_COSTS = {"costs.failure": [0, 300, 900]}
SWEEPS = {
    "exact": ("shocks.toml", "T,N=4", {"T": "100..300 by 100"}, {}),
    "optimised": ("scenario.toml", ["N", "T,N=1"], _FAILURE_COSTS, {}),
    "simulated": ("fitted.toml", "N=5", _FAILURE_COSTS, {"method": "fast", "cycles": 300, "seed": 4}),
    "scipy": (_FROM_SCIPY, "N=3", _FAILURE_COSTS, {"method": "events", "cycles": 300, "seed": 4}),
}


def means(scenario):
    model = wearout.load(scenario)
    return [getattr(wearout.evaluate(model, policy), mean) for policy in POLICIES for mean in MEANS]


def verdicts():
    return {claim.id: claim.verdict for claim in validate("paper.py", "faulty_paper.py").claims}


def resume(name):
    model, policy, vary, options = SWEEPS[name]
    model = wearout.load(model) if isinstance(model, str) else model
    return wearout.sweep(model, policy, vary, checkpoint=f"{name}.jsonl", workers=1, **options)


if __name__ == "__main__":
    with chdir(sys.argv[1]):
        for name in SWEEPS:
            resume(name)
        claims = [f"{claim.paper}/{claim.id}" for claim in validate().claims]
        found = {"means": {each: means(each) for each in SCENARIOS}, "verdicts": verdicts(), "built_in_claims": claims}
        Path("results.json").write_text(json.dumps(found, indent=1) + "\n")

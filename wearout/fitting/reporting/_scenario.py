"""A fit as a commented scenario file."""

from wearout.fitting.reporting._conclusions import verdict
from wearout.fitting.reporting._contents import FitContents
from wearout.fitting.reporting._report import Table, chosen_rows, decision_parts, lines_of
from wearout.loading import to_tables
from wearout.loading._scenario_text import toml_value
from wearout.model.scenarios._tables import FORMAT

_COST_MEANINGS = {
    "replacement": "for each replacement",
    "failure": "for each failure",
    "reward_rate": "earned per unit of operating time",
    "repair_rate": "per unit of repair time",
    "replacement_rate": "per unit of replacement time",
}
_PARAMETER_MEANINGS = {
    "repair": "the cost of each failure that is repaired",
    "planned": "the cost of each replacement",
    "last_failure": "the cost of a failure that ends in a replacement, beyond that",
}
_NO_COSTS = (
    "PLACEHOLDERS: no costs were given. Until you put in your own, a cost rate only counts replacements per unit "
    "time, and a best policy means nothing."
)


def scenario_text(fit: FitContents) -> str:
    unit = fit.time_unit or "the log's own unit"
    head: list[str | Table] = [
        f"Fitted by wearout to {fit.source}. Times, and rates per unit time, are in {unit}.",
        *fit.reading,
    ]
    blocks = [_comment(head + [f"Warning: {each}" for each in fit.warnings]), [f"format = {FORMAT}"]]
    selections = {"operating": fit.operating, "repair": fit.repair}
    tables = to_tables(fit._system.model)
    if isinstance(name := tables.pop("model", None), str):
        blocks[-1].append(f"model = {toml_value(name)}")
        selections["parameters"] = fit.operating
    for name, table in tables.items():
        lines, meanings = [f"[{name}]"], {"costs": _COST_MEANINGS, "parameters": _PARAMETER_MEANINGS}.get(name, {})
        if selection := selections.get(name):
            lines += _comment(
                [verdict(selection, "repair" if name == "repair" else "operating"), chosen_rows(selection)]
            )
        elif name in ("repair", "replacement") and table["distribution"] == {"family": "constant", "mean": 0}:
            lines += _comment([f"No {name} time is known, so it takes none."])
        if meanings and fit.model is None:
            lines += _comment([_NO_COSTS])
        for key, value in table.items():
            lines.append(f"{key} = {toml_value(value)}" + (f"  # {meanings[key]}" if key in meanings else ""))
        blocks.append(lines)
    if fit.decision:
        blocks.append(_comment(decision_parts(fit.decision, fit._system)))
    return "\n\n".join(map("\n".join, blocks)) + "\n"


def _comment(parts: list[str | Table]) -> list[str]:
    # Unicode's own line separators end no TOML comment, but an editor would show them as if they did.
    return [f"# {piece}".rstrip() for line in lines_of(parts) for piece in line.splitlines()]

"""What each heading stands for: a parameter, a policy variable or a result. One that varies must be explained."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from wearout.common._errors import quoted, suggestion
from wearout.model import Model, WearoutError
from wearout.model.cycles import CycleFamily
from wearout.model.scenarios._parameters import kind_of, parameter_name, policy_parts, require_separate
from wearout.tables import Grid
from wearout.validation._cycle_models._engines import AVAILABILITY, COST_RATE, AnyModel
from wearout.validation._optima_tables.reading._header import BODY, TOP
from wearout.validation._optima_tables.reading._layout import Field, Record
from wearout.validation._optima_tables.reading._mapping import Equation, heading_named, parse_equation
from wearout.validation._optima_tables.reading._text import key
from wearout.validation._printed_tables._labels import is_blank, is_cost, is_other_result, is_rescaled, numbers_rows

_QUALIFIERS = r"(?:the|best|opt(?:imal|imum)?|m(?:in|ax)(?:imal|imum)?|least|greatest|expected|average|long-?run)*"
_UNIT = r"(?:[(\[][^\d()\[\]]{0,20}[)\]])?"
_COST = re.compile(
    rf"(?i:{_QUALIFIERS})(?:C(?:min|opt)?|[Cc]\d?[(\[][^()]*[)\]]|"
    rf"(?i:(?:cost(?:rate)?|kosten|co[uû]t|custo)(?:(?:per|/)(?:unit)?(?:time|hour|h|day|year))?))(?:C?{_UNIT})"
)
_AVAILABILITY = re.compile(rf"(?i:{_QUALIFIERS})(?:(?i:availability)|A)(?:\([^()]*\))?")


@dataclass(frozen=True)
class Vocabulary:
    """The names that a table of this model and family can use."""

    model: AnyModel
    family: CycleFamily
    optima: bool
    quantity: str
    """What the objective is about."""

    def name_of(self, text: str) -> str | None:
        """The standard spelling of a parameter, a policy variable or a result, as ``--map`` may write it."""
        variables = [each.name for each in self.family.variables]
        with suppress(WearoutError):
            name = parameter_name(text, self.model)
            if name not in policy_parts(self.model) or name in variables:
                return name
            # A paper may head the limit of U⁻ with a plain U.
            if isinstance(self.model, Model) and variables[0] != "N" and name in ("limit", variables[0][0]):
                return variables[0]
        return {"cost": COST_RATE, "cost_rate": COST_RATE, "availability": AVAILABILITY}.get(text.lower())

    def meaning(self, heading: str) -> str | None:
        """What a heading stands for with no help."""
        text = key(heading[1:-1] if heading.startswith("(C") else heading)
        if (name := self.name_of(heading.rstrip("*"))) and (name == heading or not _COST.fullmatch(text)):
            return name
        if heading == BODY:
            searched = list(self.family.searched)
            return self.quantity if not self.optima else searched[0] if len(searched) == 1 else None
        if is_rescaled(heading) and not _AVAILABILITY.fullmatch(text):
            return None
        for result, pattern in ((COST_RATE, _COST), (AVAILABILITY, _AVAILABILITY)):
            if pattern.fullmatch(text) and (result == COST_RATE or len(text) > 1):
                return result
        symbol = re.fullmatch(rf"(?i:{_QUALIFIERS})(.+?)(?:opt)?{_UNIT}", text)
        worded = re.fullmatch(rf"(?:[A-Za-z]{{3,}},? )+\(?([^\s()]+?)\*?\)? ?{_UNIT}", heading)
        names = (self.name_of(each[1]) for each in (symbol, worded) if each)
        return next((name for name in names if name and self.is_variable(name)), None)

    def is_variable(self, name: str) -> bool:
        return any(name == each.name for each in self.family.variables)

    def is_parameter(self, name: str) -> bool:
        return name not in (COST_RATE, AVAILABILITY) and not self.is_variable(name)

    def looks_like_result(self, heading: str) -> bool:
        """Enough to find the shape of a table, before ``--map`` can be read."""
        name = self.meaning(heading)
        if name:
            return name in (COST_RATE, AVAILABILITY) or (self.optima and name in self.family.searched)
        return "*" in heading or (is_cost(heading) and "(" in heading)


@dataclass(frozen=True)
class Source:
    """Where the value of a name is found: under a heading, perhaps through an equation."""

    heading: str
    equation: Equation | None = None


class Meanings:
    """The source of each name that the table gives, and whether rows set it or make a claim about it."""

    def __init__(
        self, grid: Grid, records: list[Record], vocabulary: Vocabulary, mapping: Sequence[str], skip: Sequence[str]
    ) -> None:
        self._grid, self._vocabulary = grid, vocabulary
        self._fields: dict[str, list[Field]] = {}
        for field in (each for record in records for each in record):
            self._fields.setdefault(field.heading, []).append(field)
        self.notes: list[str] = []
        self.sources: dict[str, list[Source]] = {}
        skipped = [self._heading(each) for each in skip]
        used = self._map([parse_equation(each, self._fields, vocabulary.name_of) for each in mapping])
        mapped = set(self.sources)
        unexplained = []
        for heading in (each for each in self._fields if key(each) not in ("-", *map(key, skipped))):
            name = vocabulary.meaning(heading)
            if name and name not in mapped and (key(heading) not in used or vocabulary.is_parameter(name)):
                self.sources.setdefault(name, []).append(Source(heading))
            elif key(heading) not in used:
                unexplained.append(heading)
        self.used = used | {key(each.heading) for sources in self.sources.values() for each in sources}
        self.results = self._results()
        self._require_usable()
        self._describe()
        self._account_for(unexplained)
        self.notes += [f"{_called(each)} is not checked" for each in skipped]

    def _heading(self, text: str) -> str:
        if heading := heading_named(text, self._fields):
            return heading
        raise self._grid.error(None, f"--skip {quoted(text)} is not a heading: {suggestion(text, self._fields)}")

    def _column(self, heading: str) -> int:
        return self._fields[heading][0].column

    def _map(self, equations: list[Equation]) -> set[str]:
        """The keys of the headings that the equations explain."""
        used: set[str] = set()
        for equation in equations:
            if equation.target in self.sources:
                raise WearoutError(
                    f"--map sets {equation.target} twice; the first name in each is the one that it sets"
                )
            # A result stands to the right of the parameters that scale it.
            heading = max(equation.headings, key=self._column)
            self.sources[equation.target] = [Source(heading, equation)]
            used |= {key(each) for each in equation.headings if each == heading or not self._vocabulary.meaning(each)}
        return used

    def _results(self) -> set[str]:
        """In a table of T* for each N, N has no star and comes first, and is given whatever the family says."""
        found = self.sources.keys() & {COST_RATE, AVAILABILITY}
        if not self._vocabulary.optima:
            return found
        searched = {
            name: self.sources[name][0].heading for name in self._vocabulary.family.searched if name in self.sources
        }
        starred = [self._column(heading) for heading in searched.values() if "*" in heading]
        return found | {name for name, heading in searched.items() if self._column(heading) >= min(starred, default=0)}

    def _require_usable(self) -> None:
        vocabulary = self._vocabulary
        parameters = list(filter(vocabulary.is_parameter, self.sources))
        require_separate(parameters)
        for name, (source, *_) in self.sources.items():
            place = self._fields[source.heading][0].cell
            if name in parameters and kind_of(name, vocabulary.model) not in (float, str, bool):
                raise self._grid.error(place, f"{name} is not one number: name a part of it, as sweep spells it")
            if vocabulary.optima and "*" in source.heading and name not in self.results and name not in parameters:
                raise self._grid.error(
                    place,
                    f"{quoted(source.heading)} is an optimum, but --policy {quoted(str(vocabulary.family))} does not "
                    f"search {name}: name it there with no value, or give --skip {quoted(source.heading)}",
                )
            if not vocabulary.optima and "*" in source.heading and vocabulary.is_variable(name):
                self.notes.append(f"{quoted(source.heading)} is not judged as an optimum, for which give --optima")

    def _describe(self) -> None:
        for name, sources in self.sources.items():
            for heading, equation in ((each.heading, each.equation) for each in sources):
                what = "the cost rate" if name == COST_RATE else name
                if name == heading and name not in self.results and not equation:
                    self.notes.append(f"{name} is taken from the table")
                    continue
                what = f"the best {name}" if name in self.results and self._vocabulary.is_variable(name) else what
                how = f", by {equation.text}" if equation and not equation.only_renames else ""
                self.notes.append(f"{_called(heading)}{' above' * (self._column(heading) < 0)} gives {what}{how}")

    def _account_for(self, unexplained: list[str]) -> None:
        has_quantity = self._vocabulary.quantity in self.sources
        variables = [each.name for each in self._vocabulary.family.variables]
        for heading in unexplained:
            fields = self._fields[heading]
            texts = list(dict.fromkeys(each.cell.text for each in fields if not is_blank(each.cell.text)))
            is_result = "*" in heading or is_cost(heading) or heading == BODY
            if (has_quantity and is_other_result(heading, variables)) or numbers_rows(heading, texts):
                self.notes.append(f"{_called(heading)} is not checked")
            elif len(texts) > 1 or (texts and is_result and fields[0].column >= 0):
                raise self._grid.error(fields[0].cell, self._question(heading, texts))
            elif texts:
                self.notes.append(f"{_called(heading)} is {texts[0]} throughout, and is left to the scenario")

    def _question(self, heading: str, texts: list[str]) -> str:
        shown = ", ".join(texts[:3]) + ", …" * (len(texts) > 3)
        if not heading or heading == BODY:
            what = "a column with no heading" if not heading else "the body of the table"
            return f"nothing says what {what} holds ({shown}): name the columns with --columns; a dash skips one"
        target, advice = "PARAMETER", "with the parameter as sweep spells it, and any arithmetic"
        if is_cost(heading) and "(" in heading:
            target, advice = "cost", "with any arithmetic that makes it a plain cost rate"
        elif "*" in heading and self._vocabulary.family.searched:
            searched = list(self._vocabulary.family.searched)
            target = next((name for name in searched if name in heading), searched[0])
            advice = "with any arithmetic that it needs"
        elif "." in heading:
            try:
                parameter_name(heading, self._vocabulary.model)
            except WearoutError as error:
                advice += f" ({str(error).partition(': ')[2]})"
        return (
            f"what is {_called(heading)} ({shown})? Give --map {quoted(f'{target} = [{heading}]')}, {advice}; "
            f"or --skip {quoted(heading)} if it has no bearing on the values checked"
        )


def _called(heading: str) -> str:
    names = {BODY: BODY, TOP: "the row of labels", "": "a column with no heading"}
    return names.get(heading) or quoted(heading)

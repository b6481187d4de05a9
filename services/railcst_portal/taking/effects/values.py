"""The targets and rules that a step gives another value."""

from collections.abc import Iterator, Mapping

from railcst.events.targets import Rules, TargetsRecord
from railcst.method.exact import scientific

from .model import ValueEffect

_Values = Mapping[str, str | None]


def _differences(before: _Values, after: _Values) -> Iterator[ValueEffect]:
    for name in {**before, **after}:
        if before.get(name) != after.get(name):
            yield ValueEffect(name=name, before=before.get(name), after=after.get(name))


def of_rules(old: Rules, new: Rules) -> Iterator[ValueEffect]:
    def flat(rules: Rules) -> _Values:
        found = rules.model_dump(mode="json")
        return {name: str(value).lower() for name, value in (found.pop("readings") | found).items()}

    return _differences(flat(old), flat(new))


def of_set(old: TargetsRecord, new: TargetsRecord) -> Iterator[ValueEffect]:
    sets = old.target_set, new.target_set
    listed = {(t.state, t.unit, new.target_set.applies_from) for s in sets for t in s.targets}
    amended = {(a.target.state, a.target.unit, a.applies_from) for s in sets for a in s.amendments}

    def flat(record: TargetsRecord) -> _Values:
        held, where = record.target_set, f"set {record.target_set.name}"
        found = {f"{where}, adopted from": str(held.applies_from) if record.adoption else None}
        for state, unit, year in sorted(listed | amended):
            value = held.value(state, unit, year)
            name = f"{where}, {state} unit {unit} from {year}"
            found[name] = None if value is None else scientific(value)
        for each in held.timetable:
            name = f"{where}, timetable of {each.state} unit {each.unit} in {each.year}"
            found[name] = scientific(each.value)
        return found

    return _differences(flat(old), flat(new))

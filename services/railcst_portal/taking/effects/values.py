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


def _shown(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def of_rules(old: Rules, new: Rules) -> Iterator[ValueEffect]:
    def flat(rules: Rules) -> _Values:
        found = rules.model_dump(mode="json")
        named = found.pop("readings") | found
        return {name: _shown(value) for name, value in named.items() if value is not None}

    return _differences(flat(old), flat(new))


def _compared(old: TargetsRecord | None, new: TargetsRecord | None) -> Iterator[ValueEffect]:
    sets = [each.target_set for each in (old, new) if each]
    listed = {(t.state, t.unit, sets[-1].applies_from) for s in sets for t in s.targets}
    amended = {(a.target.state, a.target.unit, a.applies_from) for s in sets for a in s.amendments}

    def flat(record: TargetsRecord | None) -> _Values:
        if record is None:
            return {}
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


def of_set(old: TargetsRecord | None, new: TargetsRecord) -> Iterator[ValueEffect]:
    """The values that differ between two states of a set."""
    if old and not new.void:
        yield from _compared(old, new)


def with_adoption(old: TargetsRecord | None, new: TargetsRecord) -> Iterator[ValueEffect]:
    """The same, but a set that becomes law, or stops being law, does so with all its values."""
    was_law = old is not None and old.adoption is not None
    is_law = new.adoption is not None
    if was_law == is_law:
        return of_set(old, new)
    return _compared(None, new) if is_law else _compared(old, None)

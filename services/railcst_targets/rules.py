"""Changing the rules."""

from dataclasses import fields, replace
from fractions import Fraction

from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.events.targets import MethodUpgraded, Rules, RulesSet, SetRules, UpgradeMethod
from railcst.formats import Remark
from railcst.legacy.procedures import default_rules
from railcst.method import Readings
from railcst.projections import adopted_sets, rules_of
from railcst.text import say


def _notes(ledger: Ledger, before: Rules, after: Rules) -> list[Remark]:
    """No rule ends a case, since only an edition has opened it. This service sees neither."""
    starts = [each.data.target_set.applies_from for each in adopted_sets(ledger)]
    has_more_history = (after.first_year or 0) > (before.first_year or 0)
    if has_more_history and any(map(after.is_history, starts)):
        return [Remark("", "", say("targets.editions_keep_cases", first=after.first_year))]
    return []


def set_rules(ledger: Ledger, step: SetRules) -> Decisions:
    before = rules_of(ledger)
    changes = step.model_dump(exclude={"reason", "no_first_year", "no_issuer"}, exclude_none=True)
    if step.no_first_year:
        changes["first_year"] = None
    if step.no_issuer:
        changes["issuer"] = None
    readings = {f.name: changes.pop(f.name) for f in fields(Readings) if f.name in changes}
    for level in readings.keys() & {"content", "confidence"}:
        readings[level] = Fraction(readings[level])
    after = before.model_copy(update=changes | {"readings": replace(before.readings, **readings)})
    if after != before:
        yield Decision(RulesSet(rules=after, reason=step.reason), [ledger.get(RulesSet)])
    said = say("targets.rules_changed" if after != before else "targets.rules_unchanged")
    yield Acceptance(said, _notes(ledger, before, after))


def upgrade_method(ledger: Ledger, step: UpgradeMethod) -> Decisions:
    held = ledger.get(RulesSet)
    before = held.data.rules if held else default_rules(step.begun_under)
    if int(before.method_version) >= int(step.method_version):
        raise RefusedError(say("targets.method_is_current", version=before.method_version))
    after = before.model_copy(update={"method_version": step.method_version})
    yield Decision(MethodUpgraded(rules=after, reason=step.reason), [held])
    yield Acceptance(say("targets.method_upgraded", version=step.method_version))

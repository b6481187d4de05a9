"""Changing the rules."""

from dataclasses import fields, replace
from fractions import Fraction

from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.events.targets import MethodUpgraded, RulesSet, SetRules, UpgradeMethod
from railcst.legacy.procedures import default_rules
from railcst.method import Readings
from railcst.projections import rules_of
from railcst.text import say


def set_rules(ledger: Ledger, step: SetRules) -> Decisions:
    before = rules_of(ledger)
    changes = step.model_dump(exclude={"reason", "no_first_year"}, exclude_none=True)
    if step.no_first_year:
        changes["first_year"] = None
    readings = {f.name: changes.pop(f.name) for f in fields(Readings) if f.name in changes}
    for level in readings.keys() & {"content", "confidence"}:
        readings[level] = Fraction(readings[level])
    after = before.model_copy(update=changes | {"readings": replace(before.readings, **readings)})
    if after != before:
        yield Decision(RulesSet(rules=after, reason=step.reason), [ledger.get(RulesSet)])
    yield Acceptance(say("targets.rules_changed" if after != before else "targets.rules_unchanged"))


def upgrade_method(ledger: Ledger, step: UpgradeMethod) -> Decisions:
    held = ledger.get(RulesSet)
    before = held.data.rules if held else default_rules(step.begun_under)
    if int(before.method_version) >= int(step.method_version):
        raise RefusedError(say("targets.method_is_current", version=before.method_version))
    after = before.model_copy(update={"method_version": step.method_version})
    yield Decision(MethodUpgraded(rules=after, reason=step.reason), [held])
    yield Acceptance(say("targets.method_upgraded", version=step.method_version))

"""Moving a log that an earlier release has kept to this release's method and rules."""

from dataclasses import replace

from railcst.access import keys
from railcst.deciding import Ledger
from railcst.eventlog.log import begun_under
from railcst.events import Actor, Request, Role, new_event
from railcst.events.returns import AccidentsRevised, ReviewAccidents
from railcst.events.targets import RulesSet, UpgradeMethod
from railcst.messaging import Context
from railcst.method import METHOD_VERSION
from railcst.projections import rules_of
from railcst.runtime.runner import catch_up

_ACTOR = Actor("railcst migrate", Role.AGENCY, via="operator")
_REASON = f"A new release has method version {METHOD_VERSION}"


async def upgrade_method(context: Context) -> bool:
    """Whether there was anything to do. The services' work on it is done here too."""
    log = context.log
    latest, begun = await log.latest(RulesSet), await begun_under(log.pool)
    if rules_of(Ledger(latest, begun)).method_version == METHOD_VERSION:
        return False
    await catch_up(log, context.deciders, context.clock)  # Under the old method, as it was asked.
    steps: list[Request] = [
        UpgradeMethod(begun_under=begun, method_version=METHOD_VERSION, reason=_REASON)
    ]
    if await log.latest(AccidentsRevised):
        steps.append(ReviewAccidents(reason=_REASON))
    await log.append([new_event(each, "portal", context.clock(), actor=_ACTOR) for each in steps])
    await catch_up(log, context.deciders, context.clock)
    return True


async def end_keys_of_the_removed(context: Context) -> bool:
    """Whether there were any."""
    by = replace(_ACTOR, role=Role.ADMINISTRATOR)
    if found := await keys.end_those_of_the_removed(context.log.pool, context.clock(), by):
        await catch_up(context.log, context.deciders, context.clock)
    return found

"""The adopted sets of targets as they stood, for mail that names a verdict's sources."""

from railcst.eventlog import EventLog
from railcst.events.assessments import Published
from railcst.events.targets import TargetsRecord
from railcst.method import TargetSet
from railcst.projections import in_order_of_adoption


async def sets_at(log: EventLog, position: int) -> list[TargetSet]:
    records = await log.latest(TargetsRecord, until=position)
    return [each.data.target_set for each in in_order_of_adoption(records)]


async def sets_of_edition(log: EventLog, year: int, edition: int) -> list[TargetSet]:
    """Empty if there is no such edition."""
    for event in await log.history(Published, year):
        if event.type == Published.kind and event.data.edition == edition:
            return await sets_at(log, event.position)
    return []

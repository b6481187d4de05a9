"""One replica's copy of a service's state, and its two trips to the database."""

from collections.abc import Sequence

from railcst.deciding import Ledger, Turn
from railcst.eventlog.database import Connection, Pool
from railcst.eventlog.log import EventLog, columns_of, number
from railcst.eventlog.reading import SELECT_LAZY
from railcst.eventlog.recent import leaf_of
from railcst.events import Event, Fact
from railcst.events.envelope import LazyEvent

BATCH = 1000
# Not a plain join, for which the planner would walk the whole log.
_READ = f"""SELECT revision, server_id(), s.position, e.*
            FROM subscribers s LEFT JOIN LATERAL (
                {SELECT_LAZY} WHERE position = ANY(ARRAY(
                    SELECT position FROM unhandled u
                    WHERE u.service = $1 AND NOT parked AND u.position <= greatest($2, s.position)
                    ORDER BY position LIMIT {BATCH}))
                OFFSET 0) e ON true
            WHERE service = $1 ORDER BY e.position"""
_COMMIT = f"SELECT commit_turn({', '.join(f'${n}' for n in range(1, 16))})"


class Replica:
    def __init__(self, service: str, log: EventLog) -> None:
        self._service, self._log = service, log
        self.ledger, self.revision, self.server = Ledger(), 0, ""
        self.position = 0
        """The service is at least so far."""
        self.is_alone = False
        """No other replica had been at work when this one last looked."""

    async def read(self, up_to: int) -> list[Event[Fact]]:
        """Catches up with the other replicas, and gives the first events that are unhandled."""
        rows = await self._log.pool.fetch(_READ, self._service, up_to)
        revision, server, self.position = rows[0][:3]
        if server != self.server or revision < self.revision:
            self.ledger, self.revision, self.server = Ledger(), 0, server
        self.is_alone = self.revision in (0, revision)
        if revision != self.revision:
            # This may bring a later turn too. Our next commit is then refused, as it should be.
            changed = await self._log.pool.fetch(
                f"""{SELECT_LAZY} WHERE position = ANY(ARRAY(
                        SELECT position FROM service_state
                        WHERE service = $1 AND revision > $2))""",
                *(self._service, self.revision),
            )
            for row in changed:
                self.ledger.evolve(self._log.recent.shared(LazyEvent(*row)))
            self.revision = revision
        return [self._log.recent.shared(LazyEvent(*row[3:])) for row in rows if row["id"]]

    async def commit(
        self,
        database: Connection | Pool,
        turn: Turn,
        handled: Sequence[Event[Fact]],
        held: Sequence[int],
        up_to: int,
    ) -> bool:
        """False if the database refuses the turn; see `commit_turn`. Then nothing is stored."""
        kept = {event.stream: event.id for event in turn.kept}
        self._log.listener.expect(turn.events)
        head = await database.fetchval(
            _COMMIT,
            *(self._service, self.server, self.revision, up_to),
            [each.position for each in handled],
            [leaf_of(each.body) for each in handled],
            *(held, list(kept.values()), *columns_of(turn.events)),
        )
        if head is None:
            return False
        number(turn.events, head)
        return True

    def advance(self, turn: Turn, handled: Sequence[Event[Fact]]) -> None:
        """Once the turn is committed."""
        self.ledger, self.revision = turn.ledger, self.revision + 1
        self.position = max([self.position, *(each.position for each in handled)])

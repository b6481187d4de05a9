"""The same office with nothing left out: the portal's routes, the services and PostgreSQL."""

import asyncio
import json
from contextlib import AsyncExitStack, contextmanager
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from uuid import uuid4

import asyncpg
from aiokafka import ConsumerRecord

from railcst.access import tokens
from railcst.audit.notary import Notary
from railcst.audit.records import export, from_database, from_file
from railcst.audit.recovery import restore
from railcst.audit.replay import replay
from railcst.eventlog.log import fetch_files
from railcst.events import Request
from railcst.runtime import progress
from railcst.settings import Settings
from railcst_cli import wiring
from railcst_portal.taking.inbound import receive
from tests.support.exports import write_export
from tests.support.servers import with_database
from tests.support.stack import FakeClock, Stack, runners

from .dry_runs import SAID
from .office import TOPIC, Office, TurnedAwayError, signed
from .steps import ADD_PERSON, APPROVE, INBOUND, REMOVE_PERSON, RESTORE
from .verifying import SIGNER, export_of


class StoredOffice(Office):
    """It restores a copy of another office's log, and follows the database from there."""

    def __init__(self, start, servers, loop, folder):
        vars(self).update(vars(start.copy()))
        self._servers, self._loop, self._folder = servers, loop, folder
        self._open = AsyncExitStack()
        (folder / "key").write_text(SIGNER.secret())
        (folder / "key").chmod(0o600)

    @classmethod
    @contextmanager
    def open(cls, start, servers):
        with asyncio.Runner() as loop, TemporaryDirectory() as folder:
            office = cls(start, servers, loop, Path(folder))
            try:
                file = write_export(
                    Path(folder, "log"), map(json.loads, export_of(start.spool)[:-1])
                )
                loop.run(office._begin_from(file))
                yield office
            finally:
                loop.run(office._open.aclose())

    def take(self, wish):
        return self._loop.run(self._take(wish))

    def its_export_replays(self):
        """Unlike the replay that follows each step, this one lacks the erased files."""

        async def problems():
            return (await replay(from_file(await self._export()), wiring.DECIDERS))[0].problems

        assert self._loop.run(problems()) == []

    async def _begin_from(self, file):
        await self._open.aclose()
        url, name = self._servers["database_url"], f"sequence_{uuid4().hex[:12]}"
        admin = await asyncpg.connect(url)
        self._open.push_async_callback(admin.close)
        await admin.execute(f"CREATE DATABASE {name}")
        self._open.push_async_callback(admin.execute, f"DROP DATABASE {name} WITH (FORCE)")
        own = {"database_url": with_database(url, name), "signing_key_file": self._folder / "key"}
        opening = wiring.open_context(Settings(**self._servers | own), FakeClock())
        context = await self._open.enter_async_context(opening)
        await wiring.bring_up_to_date(context)
        await restore(context.log, from_file(file), wiring.DECIDERS, context.clock)
        self._stack = await self._open.enter_async_context(Stack.open(context))
        self._runners = runners(context).values()
        await self._follow()

    async def _export(self):
        pool, file = self._stack.log.pool, self._folder / "log"
        await Notary(pool, self._folder / "key").sign()
        with file.open("wb") as stream:
            await export(from_database(pool), stream)
        return file

    async def _follow(self):
        """Lets the services work, and gives the new events."""
        log = self._stack.log
        while any(each.waiting for each in (await progress.status(log.pool)).services):
            for runner in self._runners:
                await runner.catch_up()
        assert await progress.parked(log.pool) == [], "an event is parked"
        events = await log.read(len(self.spool.ids), 10_000)
        for event in events:
            if isinstance(event.data, Request):
                hashes = [each.sha256 for each in event.data.stored]
                self.spool.update(await fetch_files(log.pool, hashes))
            self.replay.take(event)
        self.ledger = await self._stack.ledger()
        return events

    async def _take(self, wish):
        if wish.path == RESTORE:
            await self._begin_from(await self._export())
            return None, None
        await self._sign_in("administrator" if wish.path == INBOUND else wish.who)
        ways = {ADD_PERSON: self._list, REMOVE_PERSON: self._unlist, INBOUND: self._produce}
        await ways.get(wish.path, self._post)(wish)
        events = await self._follow()
        if wish.path in (ADD_PERSON, REMOVE_PERSON):
            return None, None
        request = next((each for each in events if isinstance(each.data, Request)), None)
        if request is None:
            raise TurnedAwayError
        if wish.path != INBOUND:
            await self._compare(wish, request)
        return request, self.spool.stream(request.stream)[1].data

    async def _sign_in(self, who):
        """A restore keeps no secret, so a listed person gets a new token."""
        stack, person = self._stack, self.people.get(who)
        if person and who not in stack._tokens:
            expires = stack.clock() + timedelta(9)
            try:
                issued = await tokens.issue(stack.log.pool, person, expires, person=person.person)
            except ValueError:
                raise TurnedAwayError from None
            stack._tokens[who] = issued[1]
        await stack.token(who)

    async def _post(self, wish):
        asked = wish.who, wish.path, wish.files, 0
        head, query = await self._stack.log.head(), {"effects": False}
        self._tried = await self._stack.post(*asked, {"dry_run": True}, **wish.step)
        assert await self._stack.log.head() == head, "the dry run stored something"
        if wish.path == APPROVE and self._tried.is_success:
            query["expect_effects"] = self._tried.json()["effects"]["digest"]
        taken = await self._stack.post(*asked, query, **wish.step)
        assert max(self._tried.status_code, taken.status_code) < 500, taken.text
        assert self._tried.is_error or taken.is_success, "the dry run passed, and the step did not"

    async def _compare(self, wish, request):
        tried, taken = (
            self._tried.json(),
            await self._stack.get(f"/requests/{request.id}", wish.who),
        )
        if self._tried.is_error:
            said = taken["status"], taken["detail"]
            assert said == ("refused", tried["detail"]), "the dry run gave another answer"
            return
        for part in SAID:
            assert tried[part] == taken[part], f"the dry run gave other {part}: {tried[part]}"

    async def _list(self, wish):
        person = replace(self.actor(wish.step["who"]), name=wish.step["name"])
        about = {"name": person.name, "role": person.role, "state": person.state}
        about["email"] = f"{wish.step['who'].replace(' ', '')}@example.org"
        response = await self._stack.call(wish.who, "POST", "/people", json=about)
        assert response.status_code < 500, response.text
        # After a restore, listing someone again only gives them their address back.
        if response.is_error or response.json()["id"] in [p.person for p in self.people.values()]:
            raise TurnedAwayError
        self.people[wish.step["who"]] = replace(person, person=response.json()["id"])

    async def _unlist(self, wish):
        path = f"/people/{self.people[wish.step['who']].person}"
        response = await self._stack.call(wish.who, "DELETE", path)
        assert response.is_success, response.text

    async def _produce(self, wish):
        message, key, signature = signed(wish, TOPIC)
        headers = [("railcst-key", key.encode()), ("railcst-signature", signature.encode())]
        record = ConsumerRecord(TOPIC, 0, 0, 0, 0, None, message, None, 0, 0, headers)
        await receive(self._stack.context, record, SimpleNamespace(publish=_unheard))
        # A message with a revoked key is parked for the operator to see. It is no failure.
        await self._stack.log.pool.execute("DELETE FROM parked WHERE position IS NULL")


async def _unheard(*_reply, **_options):
    """No broker carries the refusals."""

"""A running stack as its users see it."""

import asyncio
import inspect
import json
import re
from contextlib import asynccontextmanager, contextmanager, nullcontext
from dataclasses import asdict
from datetime import UTC, datetime, timedelta

import httpx

from railcst.access import people, tokens
from railcst.eventlog.reading import decode_rows
from railcst.events import Actor, Role
from railcst.events.subscriptions import all_topics
from railcst.messaging.health import health_app
from railcst.messaging.kafka import ensure_topics
from railcst.runtime import Runner, progress
from railcst_cli import wiring
from railcst_portal.app import create_app
from railcst_portal.service import PortalService
from railcst_relay.signing import keep_signing
from tests.support.data import example
from tests.support.prepared import PreparedExample


class FakeClock:
    """Runs as the real one does, and can be put forward."""

    def __init__(self):
        self._ahead = timedelta()

    def __call__(self):
        return datetime.now(UTC) + self._ahead

    @property
    def is_on_time(self):
        return not self._ahead

    def advance(self, **span):
        self._ahead += timedelta(**span)


def actor(who):
    """`agency` and the like, or a state's code for its authority. `agency 2` is a colleague."""
    role = who.partition(" ")[0]
    if role.isupper():
        return Actor(f"authority {who}", Role.AUTHORITY, role)
    return Actor(who, Role(role))


async def eventually(check, seconds=60):
    async with asyncio.timeout(seconds):
        while True:
            found = check()
            if found := (await found if inspect.isawaitable(found) else found):
                return found
            await asyncio.sleep(0.02)


@asynccontextmanager
async def in_background(*coroutines):
    tasks = [asyncio.create_task(each) for each in coroutines]
    try:
        yield tasks
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)


def runners(context):
    return {
        name: Runner(decider, context.log, context.clock, 2, 0.01)
        for name, decider in wiring.DECIDERS.items()
    }


@asynccontextmanager
async def services(context, names):
    # The topics first, as `railcst up` does: services that race to make them can confuse Tansu.
    await ensure_topics(context.settings, all_topics())
    async with wiring.running(context, names) as started:
        yield started


def pumping(context):
    async def pump(runner):
        while True:
            mark = context.log.listener.mark()
            await runner.catch_up()
            await context.log.listener.wait(mark, 0.2)

    each = runners(context).values()
    timers = (runner.keep_time() for runner in each)
    return in_background(*map(pump, each), *timers, keep_signing(context))


_IDLE_APPS = []


@contextmanager
def _app_for(context):
    """An app takes long to prepare its routes, and holds nothing but its context."""
    app = _IDLE_APPS.pop() if _IDLE_APPS else create_app(context)
    app.state.context = context
    yield app
    _IDLE_APPS.append(app)


class Stack:
    prepared = None
    """The example as its steps leave it. Without it, `load_example` takes those steps."""

    def __init__(self, context, http, services=()):
        self.services = services
        self.context, self.http, self._tokens = context, http, {}
        self.log, self.clock, self.url = context.log, context.clock, str(http.base_url)

    @classmethod
    @asynccontextmanager
    async def open(cls, context, services=()):
        portal = next((each for each in services if isinstance(each, PortalService)), None)
        url = portal.url if portal else "http://127.0.0.1"
        with nullcontext() if portal else _app_for(context) as app:
            transport = httpx.ASGITransport(app) if app else None
            async with httpx.AsyncClient(
                transport=transport, base_url=url, timeout=90, trust_env=False
            ) as http:
                yield cls(context, http, services)

    async def size(self):
        """Of the log, but for the tokens that these tests issue on the way."""
        return await self.log.pool.fetchval(
            "SELECT count(*) FROM events WHERE stream NOT LIKE 'token/%'"
        )

    async def token(self, who):
        if who not in self._tokens:
            expires = self.clock() + timedelta(3000)
            _, self._tokens[who] = await tokens.issue(self.log.pool, actor(who), expires)
        return self._tokens[who]

    async def session(self, who):
        """What a signed-in browser sends with a form."""
        if who is None:
            return {"headers": {}, "data": {}}
        response = await self.http.get("/sign-in", params={"token": await self.token(who)})
        self.http.cookies.clear()
        headers = {"cookie": response.headers["set-cookie"].partition(";")[0]}
        page = await self.http.get("/targets", headers=headers)
        return {
            "headers": headers,
            "data": {"csrf": re.search('"csrf" value="(.*?)"', page.text)[1]},
        }

    async def call(self, who, method, path, headers=None, **options):
        headers = dict(headers or {})
        if who:
            headers["Authorization"] = f"Bearer {await self.token(who)}"
        return await self.http.request(method, f"/api/v1{path}", headers=headers, **options)

    async def get(self, path, who="agency", **query):
        response = await self.call(who, "GET", path, params=query or None)
        assert response.status_code == 200, response.text
        return response.json()

    async def post(self, who, path, files=None, wait=60, query=None, **step):
        body = {"json": step}
        if files:
            parts = [("files", each) for each in files.items()]
            body = {"data": {"request": json.dumps(step)}, "files": parts}
        return await self.call(who, "POST", path, params={"wait": wait} | (query or {}), **body)

    async def do(self, who, path, files=None, **step):
        """Takes a step that must be accepted, and waits for all that follows from it."""
        response = await self.post(who, path, files, **step)
        assert response.status_code == 200, response.text
        await self.settle()
        return response.json()

    async def waiting(self, who, path, files=None, **step):
        """Takes a step that must wait for approval."""
        response = await self.post(who, path, files, **step)
        assert (response.status_code, response.json()["status"]) == (202, "waiting"), response.text
        return response.json()

    async def add_person(self, who):
        """Gives their address."""
        person = asdict(actor(who)) | {"email": f"{who.replace(' ', '').lower()}@example.org"}
        del person["via"], person["person"]
        response = await self.call("administrator", "POST", "/people", json=person)
        assert response.status_code == 201, response.text
        return person["email"]

    async def list_person(self, handle, who, name=None):
        """Lists somebody in the role of `who`, who then acts as `handle`. Gives their id."""
        listed = actor(who)
        person = {"name": name or listed.name, "role": listed.role, "state": listed.state}
        person["email"] = f"{handle}@example.org"
        response = await self.call("administrator", "POST", "/people", json=person)
        assert response.status_code == 201, response.text
        found = await people.find(self.log.pool, person["email"])
        _, self._tokens[handle] = await tokens.issue(
            self.log.pool, found.actor, self.clock() + timedelta(3000), person=found.id
        )
        return found.id

    async def tried(self, who, path, files=None, **step):
        """The receipt of a dry run that must be accepted."""
        response = await self.post(who, path, files, query={"dry_run": True}, **step)
        assert response.status_code == 200, response.text
        return response.json()

    async def ledger(self):
        return (await self.context.snapshots.shared_at(await self.log.head())).copy()

    async def refused(self, status, who, path, files=None, **step):
        response = await self.post(who, path, files, **step)
        assert response.status_code == status, response.text
        assert response.headers["content-type"] == "application/problem+json"
        return response.json()["detail"]

    async def health(self, path, services=None):
        """What the health port of a process with these services says."""
        app = health_app(self.context, self.services if services is None else services)
        async with httpx.AsyncClient(transport=httpx.ASGITransport(app)) as http:
            return await http.get(f"http://127.0.0.1{path}")

    async def metric(self, name):
        text = (await self.health("/metrics")).text
        return float(re.search(rf"^railcst_{name} (.*)", text, re.MULTILINE)[1])

    async def settle(self):
        return await progress.wait_until_idle(self.log.pool, 90)

    async def submit(self, table, who="agency"):
        return await self.do(who, "/submissions", {"returns.csv": table})

    async def prepare_example(self):
        await self.load_example()
        return await PreparedExample.of(self.log.pool, self._tokens)

    async def load_example(self, *years):
        if self.prepared and self.clock.is_on_time and await self.prepared.copy_into(self.log.pool):
            self._tokens |= self.prepared.tokens
        else:
            await self.submit(example("returns"))
            await self.do("agency", "/submissions", {"accidents.csv": example("accidents")})
            await self.do("commission", "/targets/load", {"targets.csv": example("targets")})
        for year in years:
            await self.do("agency", "/assessments/publish", year=year, provisional=True)

    async def result(self, year, state, category, edition="draft"):
        path = f"/assessments/{year}/{state}/{category}"
        return (await self.get(path, edition=edition))["result"]

    async def events(self, fact, after=0):
        query = """SELECT body, position, type FROM events
                   WHERE type = ANY($1) AND position > $2 ORDER BY position"""
        return decode_rows(await self.log.pool.fetch(query, fact.kinds(), after))

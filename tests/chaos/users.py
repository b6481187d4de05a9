"""People who keep working through the faults, and remember what was acknowledged."""

import asyncio
import json
from contextlib import suppress
from datetime import timedelta
from itertools import count

import httpx

from railcst.access import people, tokens
from railcst.events import Actor, Role
from tests.support.data import example, rows_of, table_of
from tests.support.stack import actor


class Users:
    def __init__(self, cluster, chance):
        self._cluster, self._chance, self._numbers = cluster, chance, count()
        self.rows = {(row["state"], row["year"]): row for row in rows_of(example("returns"))}
        self._webhooks = []
        self.acknowledged, self.stopping, self._tokens = {}, False, {}

    async def _call(self, who, path, headers=(), method="POST", **body):
        """Tries until a portal answers."""
        headers = {"Authorization": f"Bearer {self._tokens[who]}", **dict(headers)}
        async with asyncio.timeout(180):
            while True:
                port = self._chance.choice(self._cluster.of("portal")).port
                with suppress(httpx.TransportError):
                    url = f"http://127.0.0.1:{port}/api/v1{path}"
                    response = await self._cluster.http.request(
                        method, url, headers=headers, **body
                    )
                    if response.status_code != 503:
                        assert response.is_success or method == "DELETE", response.text
                        return response.content and response.json()
                await asyncio.sleep(0.2)

    async def send(self, who, path, table=None, **step):
        """Each request has its own reason, by which the log is searched afterwards."""
        step["reason"] = reason = f"request {next(self._numbers)}"
        body = {"json": step}
        if table:
            body = {"data": {"request": json.dumps(step)}, "files": {"files": ("t.csv", table)}}
        receipt = await self._call(who, f"{path}?wait=0", {"Idempotency-Key": reason}, **body)
        self.acknowledged[reason] = receipt["id"]
        return receipt["id"]

    async def subscribe(self, url):
        made = await self._call("agency", "/webhooks", json={"url": url, "after": 0})
        return made["id"]

    async def keep_at_most_three(self, webhook):
        self._webhooks.append(webhook)
        if len(self._webhooks) > 3:
            await self._call("agency", f"/webhooks/{self._webhooks.pop(0)}", method="DELETE")

    async def begin(self):
        context = self._cluster.context
        for who in ("agency", "commission", "consumer", *{state for state, _ in self.rows}):
            expires = context.clock() + timedelta(1)
            _, self._tokens[who] = await tokens.issue(context.log.pool, actor(who), expires)
        for state in {state for state, _ in self.rows}:
            desk = Actor(f"desk {state}", Role.AUTHORITY, state)
            await people.add(
                context.log.pool,
                desk,
                f"{state}@example.org",
                context.clock(),
                actor("administrator"),
            )
        await self.send("agency", "/submissions", example("returns"))
        await self.send("agency", "/submissions", example("accidents"))
        await self.send("commission", "/targets/load", example("targets"))

    async def publish(self, year):
        return await self.send("agency", "/assessments/publish", year=year, provisional=True)

    async def _slip_and_retract(self, state, year):
        """None of these may leave a trace in the results."""
        row = self.rows[state, year] | {"employees_killed": 40 + len(self.acknowledged)}
        who, path, table, step = self._chance.choice(
            [
                (state, "/submissions", table_of([row]), {}),
                ("agency", "/rules", None, {"report_days": self._chance.randint(30, 80)}),
                ("agency", "/assessments/publish", None, {"year": 2024, "provisional": True}),
            ]
        )
        request = await self.send(who, path, table, **step)
        while (await self._call(who, f"/requests/{request}?wait=5", method="GET"))[
            "status"
        ] == "pending":
            pass
        await self.send(who, "/retractions", request=request)
        if table:
            await self.send("agency", "/erasures", request=request)

    async def work(self):
        chance = self._chance
        for turn in count(1):
            if self.stopping:
                return
            state, year = chance.choice(sorted(self.rows))[0], str(chance.randint(2021, 2024))
            harm = {"employees_killed": chance.randint(2, 9), "accidents": chance.randint(60, 200)}
            self.rows[state, year] |= harm
            await self.send(state, "/submissions", table_of([self.rows[state, year]]))
            if turn % 7 == 0:
                await self._slip_and_retract(state, year)
            if turn % 5 == 0:
                await self.publish(chance.choice((2025, 2026)))
            await asyncio.sleep(chance.uniform(0.2, 0.6))

"""The command's side of the HTTP API."""

import asyncio
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import IO, Any
from uuid import uuid4

import httpx

from railcst.formats import File

from .errors import CommandError, UsageError
from .output import say

_LONGEST_WAIT = 300
_PATIENCE = 10
"""How many waits of a minute a request gets."""


def _detail(response: httpx.Response) -> str:
    try:
        return str(response.json()["detail"])
    except (ValueError, KeyError, TypeError):
        return f"{response.url} answered {response.status_code}"


@dataclass
class Client:
    http: httpx.AsyncClient
    as_of: str | None = None

    async def call(self, method: str, path: str, **options: Any) -> httpx.Response:
        waited = 0.0
        while True:
            try:
                response = await self.http.request(method, f"/api/v1{path}", **options)
            except httpx.InvalidURL as error:
                raise UsageError(str(error)) from None
            except httpx.HTTPError as error:
                raise CommandError(f"{self.http.base_url} does not answer: {error!r}") from None
            if not (pause := await self._wait_as_asked(response, waited)):
                return self._checked(response)
            waited += pause

    @staticmethod
    async def _wait_as_asked(response: httpx.Response, waited: float) -> int:
        """The seconds that it has waited: none if the answer stands."""
        asked = response.headers.get("retry-after", "")
        if response.status_code != httpx.codes.TOO_MANY_REQUESTS or not asked.isdecimal():
            return 0
        if waited + (seconds := max(int(asked), 1)) > _LONGEST_WAIT:
            return 0
        say(f"note: {_detail(response)}; this waits {seconds} seconds")
        await asyncio.sleep(seconds)
        return seconds

    @staticmethod
    def _checked(response: httpx.Response) -> httpx.Response:
        if response.is_success:
            return response
        raise (UsageError if response.is_client_error else CommandError)(_detail(response))

    async def fetch(self, path: str, **query: Any) -> httpx.Response:
        given = {k: v for k, v in ({"as_of": self.as_of} | query).items() if v is not None}
        return await self.call("GET", path, params=given)

    async def save(self, path: str, stream: IO[bytes]) -> None:
        """For an answer that may not fit in memory."""
        try:
            waited = 0
            while True:
                async with self.http.stream("GET", f"/api/v1{path}") as response:
                    if not response.is_success:
                        await response.aread()
                    if not (pause := await self._wait_as_asked(response, waited)):
                        async for chunk in self._checked(response).aiter_bytes():
                            stream.write(chunk)
                        return
                waited += pause
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise CommandError(f"{self.http.base_url} did not send it all: {error!r}") from None

    async def get(self, path: str, **query: Any) -> Any:
        return (await self.fetch(path, **query)).json()

    async def _check_it_rehearses(self) -> None:
        """A portal of the first release would ignore the safeguard, and take the step."""
        if "railcst-procedure" not in (await self.call("GET", "/me")).headers:
            raise UsageError(f"{self.http.base_url} runs an older release, which has no dry run")

    async def send(
        self,
        path: str,
        step: Mapping[str, Any],
        files: Sequence[File] = (),
        query: Mapping[str, Any] | None = None,
    ) -> Any:
        """The receipt. Raises UsageError if the step is refused."""
        if self.as_of:
            raise UsageError("--as-of is for queries; a step is always taken now")
        text = json.dumps({k: v for k, v in step.items() if v is not None}, default=str)
        headers, body = {"Idempotency-Key": str(uuid4())}, dict[str, Any]()
        if files:
            body = {
                "data": {"request": text},
                "files": [("files", (f.name, f.content)) for f in files],
            }
        else:
            body, headers["Content-Type"] = {"content": text}, "application/json"
        given = {name: value for name, value in (query or {}).items() if value is not None}
        if given.keys() & {"dry_run", "expect_effects"}:
            await self._check_it_rehearses()
        for _ in range(_PATIENCE):
            response = await self.call(
                "POST", path, params=given | {"wait": 60}, headers=headers, **body
            )
            if response.json()["status"] != "pending":
                return response.json()
        raise CommandError(f"request {response.json()['id']} is stored, but not answered yet")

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
from .output import tell

_LONGEST_WAIT = 300
_PATIENCE = 10
"""How many waits of a minute a request gets."""


def _error_of(response: httpx.Response) -> CommandError:
    kind = UsageError if response.is_client_error else CommandError
    try:
        problem = response.json()
        detail, causes = problem["detail"], (each["cause"] for each in problem.get("problems", ()))
        error = kind("\n".join([detail, *(each for each in causes if each not in detail)]))
    except (ValueError, KeyError, TypeError):
        return kind(f"{response.url} answered {response.status_code}")
    error.code = problem.get("code", "")
    return error


def _pause_asked_for(response: httpx.Response) -> int:
    asked = response.headers.get("retry-after", "")
    if response.status_code != httpx.codes.TOO_MANY_REQUESTS or not asked.isdecimal():
        return 0
    return max(int(asked), 1)


@dataclass
class Client:
    http: httpx.AsyncClient
    as_of: str | None = None

    async def call(
        self, method: str, path: str, *, stream: bool = False, **options: Any
    ) -> httpx.Response:
        """Past a quota, it waits as the portal asks and tries again."""
        waited = 0
        while True:
            try:
                request = self.http.build_request(method, f"/api/v1{path}", **options)
                response = await self.http.send(request, stream=stream)
                if response.is_success:
                    return response
                await response.aread()
            except httpx.InvalidURL as error:
                raise UsageError(str(error)) from None
            except httpx.HTTPError as error:
                raise CommandError(f"{self.http.base_url} does not answer: {error!r}") from None
            pause = _pause_asked_for(response)
            waited += pause
            if not pause or waited > _LONGEST_WAIT:
                raise _error_of(response)
            tell(f"note: {_error_of(response)}; this waits {pause} seconds")
            await asyncio.sleep(pause)

    async def fetch(self, path: str, **query: Any) -> httpx.Response:
        given = {k: v for k, v in ({"as_of": self.as_of} | query).items() if v is not None}
        return await self.call("GET", path, params=given)

    async def save(self, path: str, stream: IO[bytes]) -> None:
        """For an answer that may not fit in memory."""
        response = await self.call("GET", path, stream=True)
        try:
            async for chunk in response.aiter_bytes():
                stream.write(chunk)
        except httpx.HTTPError as error:
            raise CommandError(f"{self.http.base_url} did not send it all: {error!r}") from None
        finally:
            await response.aclose()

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

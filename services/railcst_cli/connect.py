"""Reaching a stack's API: over HTTP, or in this process."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import httpx

from .client import Client
from .errors import UsageError
from .options import Where


@asynccontextmanager
async def connect(
    where: Where, role: str = "agency", *, writes: bool = False, dry_run: bool = False
) -> AsyncIterator[Client]:
    if not where.url:
        from .local import local_client  # Late, because it imports every service.

        async with local_client(where, role, writes=writes, dry_run=dry_run) as client:
            yield client
        return
    if not where.token or not where.token.isascii() or where.role:
        raise UsageError("--url needs --token (or RAILCST_TOKEN), whose role replaces --as")
    headers = {"Authorization": f"Bearer {where.token.strip()}"}
    async with httpx.AsyncClient(base_url=where.url, headers=headers, timeout=120) as http:
        yield Client(http, where.as_of)

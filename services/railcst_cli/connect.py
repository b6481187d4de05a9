"""Reaching a stack's API: over HTTP, by its folder's socket, or in this process."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import httpx

from . import operator_socket
from .client import Client
from .errors import UsageError
from .options import DEFAULT_FOLDER, Stack


@asynccontextmanager
async def connect(
    where: Stack, role: str = "agency", *, writes: bool = False, dry_run: bool = False
) -> AsyncIterator[Client]:
    folder = where.data or DEFAULT_FOLDER
    by_database = where.data is None and os.environ.get("RAILCST_DATABASE_URL")
    if not where.url and not by_database and operator_socket.is_open(folder):
        async with operator_socket.joined(folder, where.role or role, writes=writes) as client:
            client.as_of = where.as_of
            yield client
        return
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

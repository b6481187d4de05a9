"""The way into a running stack for whoever can open its folder. It asks for no token.

A command that finds the socket need not load the services itself, which takes it a second.
"""

import asyncio
import getpass
import os
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import httpx

from .client import Client

ROLE_HEADER, USER_HEADER = "railcst-operator-role", "railcst-operator-user"
_NAME = "operator.socket"


def user_name() -> str:
    with suppress(KeyError, OSError):
        return getpass.getuser()
    return f"uid {os.getuid()}"


def listen_in(folder: Path) -> socket.socket | None:
    """None where the path is too long for a socket, or the file system takes none."""
    path, listener = folder / _NAME, socket.socket(socket.AF_UNIX)
    try:
        path.unlink(missing_ok=True)
        listener.bind(str(path))
        path.chmod(0o600)
        listener.listen()
    except OSError:
        listener.close()
        return None
    return listener


def is_open(folder: Path) -> bool:
    with socket.socket(socket.AF_UNIX) as probe, suppress(OSError):
        probe.connect(str(folder / _NAME))
        return True
    return False


@asynccontextmanager
async def joined(folder: Path, role: str, *, writes: bool) -> AsyncIterator[Client]:
    async with httpx.AsyncClient(
        transport=httpx.AsyncHTTPTransport(uds=str(folder / _NAME), verify=False),  # No TLS here.
        base_url="http://railcst",
        headers={ROLE_HEADER: quote(role), USER_HEADER: quote(user_name())},
        timeout=600,
        trust_env=False,
    ) as http:
        yield Client(http)
        # What follows from a step is there for the next command to see.
        while writes and any(s["waiting"] for s in (await Client(http).get("/status"))["services"]):
            await asyncio.sleep(0.03)

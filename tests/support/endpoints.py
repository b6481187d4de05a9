"""Webhook endpoints on loopback."""

import asyncio
import json
from contextlib import asynccontextmanager
from dataclasses import dataclass, field


@dataclass
class Endpoint:
    url: str = ""
    received: list = field(default_factory=list)
    request_lines: list = field(default_factory=list)


@asynccontextmanager
async def endpoint(*statuses, tls=None, header="x: y"):
    """Answers with these statuses, and then with the last for ever. None never answers."""
    found, writers = Endpoint(), []

    async def handle(reader, writer):
        writers.append(writer)
        try:
            head = (await reader.readuntil(b"\r\n\r\n")).decode().lower()
            length = int(head.partition("content-length:")[2].split()[0])
            body = await reader.readexactly(length)
        except (OSError, asyncio.IncompleteReadError):
            return
        status = statuses[min(len(found.received), len(statuses) - 1)]
        found.received.append(json.loads(body))
        found.request_lines.append(head.partition("\r")[0])
        if status:
            headers = f"location: {found.url}/moved\r\ncontent-length: 0\r\nconnection: close"
            writer.write(f"HTTP/1.1 {status} X\r\n{header}\r\n{headers}\r\n\r\n".encode())
            writer.close()

    server = await asyncio.start_server(handle, "127.0.0.1", 0, ssl=tls)
    scheme = "https" if tls else "http"
    found.url = f"{scheme}://127.0.0.1:{server.sockets[0].getsockname()[1]}/hook"
    try:
        yield found
    finally:
        server.close()
        for writer in writers:
            writer.close()

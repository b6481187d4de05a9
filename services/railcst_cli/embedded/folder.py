"""A data folder: one owner at a time starts its servers, and others join or wait."""

import asyncio
import fcntl
import json
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import IO, Any

from pydantic import SecretStr

from railcst.settings import Settings

from ..errors import UsageError
from ..output import tell
from .broker import Broker
from .named_kafka import join_named_kafka
from .postgres import Postgres
from .server import Server, write_private


@dataclass(frozen=True)
class Folder:
    path: Path
    settings: Settings
    servers: tuple[Server, ...] = ()
    """Empty if another process runs the stack."""

    def invite(self) -> None:
        """Lets other commands use the stack for as long as this process runs it."""
        settings = self.settings.model_dump(mode="json", exclude_unset=True)
        for name, value in self.settings:
            # They send no mail, and need no secret but the database's.
            if isinstance(value, SecretStr) or name.startswith(("smtp_", "mail_")):
                settings.pop(name, None)
            elif isinstance(value, Path):  # They may run in another folder.
                settings[name] = str(value.absolute())
        assert self.settings.database_url
        settings["database_url"] = self.settings.database_url.get_secret_value()
        write_private(self.path / "stack.json", json.dumps(settings))


def _open_lock(path: Path, create: bool) -> IO[str]:
    try:
        if not create and not (path / "postgres").exists():
            raise UsageError(f"{path} holds no railcst data; name the folder with --data")
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        return (path / "lock").open("a")
    except OSError as error:
        raise UsageError(f"{path} cannot be used as a data folder: {error.strerror}") from None


async def _lock_or_join(path: Path, lock: IO[str]) -> Settings | None:
    """None once the folder is ours."""
    for attempt in count():
        with suppress(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            break
        # Not at once: a new owner first has to clear away the invitation of a killed one.
        await asyncio.sleep(0.05)
        with suppress(FileNotFoundError):
            return Settings(**json.loads((path / "stack.json").read_text()))
        if attempt == 20:
            tell(f"Waiting for another command to finish with {path} ...")
    return None


@asynccontextmanager
async def open_folder(
    path: Path, *, broker: bool, create: bool, to_named_kafka: bool = False, **overrides: Any
) -> AsyncIterator[Folder]:
    path = path.absolute()
    async with AsyncExitStack() as stack:
        lock = stack.enter_context(_open_lock(path, create))
        if joined := await _lock_or_join(path, lock):
            yield Folder(path, joined)
            return
        (path / "stack.json").unlink(missing_ok=True)
        database, kafka = Postgres(path), Broker(path)
        stack.callback(database.stop)
        stack.callback(kafka.stop)
        stack.callback((path / "stack.json").unlink, missing_ok=True)
        prefix = await join_named_kafka(path, first_time_too=to_named_kafka) if broker else None
        overrides |= {"topic_prefix": prefix} if prefix else kafka.settings
        servers = (kafka, database) if broker and not prefix else (database,)
        for server in servers:
            await server.start()
        overrides["database_url"] = database.url
        overrides["signing_key_file"] = Settings().signing_key_file or path / "signing.key"
        settings = Settings(**overrides)
        yield Folder(path, settings, servers)

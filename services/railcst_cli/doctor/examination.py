"""Every trial, on the servers in the environment or on those of a data folder."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from pathlib import Path

from railcst.connections import NotWorkingError
from railcst.eventlog.database import DOWN, connect
from railcst.settings import Settings
from railcst_notifier.mail.trial import try_mail_server
from railcst_portal.sign_in.trial import try_provider

from ..embedded.folder import open_folder
from ..errors import CommandError
from .broker import try_broker
from .database import try_database
from .findings import Finding, Status
from .signing_key import try_signing_key

# What docker-compose.yml gives to all but the notifier.
_MAIL_IS_ELSEWHERE = "smtp://notifier.invalid"


async def _tried(
    part: str, trial: Callable[[Settings], Awaitable[str]], settings: Settings
) -> Finding:
    try:
        return Finding(part, Status.OK, await trial(settings))
    except NotWorkingError as error:
        return Finding(part, Status.WRONG, str(error))


async def _provider(settings: Settings) -> Finding:
    if not settings.oidc_issuer:
        if settings.oidc_client_id or settings.oidc_client_secret or settings.oidc_client_key_file:
            detail = "a client is set, but no provider. Set RAILCST_OIDC_ISSUER"
            return Finding("provider", Status.WRONG, detail)
        return Finding("provider", Status.SKIPPED, "RAILCST_OIDC_ISSUER is not set")
    return await _tried("provider", try_provider, settings)


async def _mail(settings: Settings) -> Finding:
    if not settings.smtp_url:
        return Finding("mail server", Status.SKIPPED, "RAILCST_SMTP_URL is not set")
    if settings.smtp_url.get_secret_value() == _MAIL_IS_ELSEWHERE:
        return Finding("mail server", Status.SKIPPED, "only the notifier has its settings")
    return await _tried("mail server", try_mail_server, settings)


async def _log(settings: Settings, *, in_folder: bool) -> list[Finding]:
    """The database, and the key that signs what it holds."""
    key_file = settings.signing_key_file
    cause = "set RAILCST_DATABASE_URL, or name a folder with --data"
    if settings.database_url:
        try:
            async with AsyncExitStack() as stack:
                connection = await connect(settings.database_url.get_secret_value())
                stack.push_async_callback(connection.close, timeout=5)
                found = await try_database(connection, in_folder=in_folder)
                is_readable = found[-1].part == "rights" and found[-1].status is not Status.WRONG
                key = await try_signing_key(key_file, connection if is_readable else None)
                return [*found, key]
        except DOWN as error:
            cause = str(error) or "it does not answer"
    return [Finding("database", Status.WRONG, cause), await try_signing_key(key_file, None)]


async def _in_environment(settings: Settings) -> list[Finding]:
    found = await _log(settings, in_folder=False)
    if settings.database_url or "kafka_servers" in settings.model_fields_set:
        return found + await try_broker(settings, in_folder=False)
    return [*found, Finding("broker", Status.SKIPPED, "RAILCST_KAFKA_SERVERS is not set")]


async def _in_folder(settings: Settings, path: Path) -> list[Finding]:
    """If no stack runs there, the folder's servers run for as long as this takes."""
    has_own_kafka = "kafka_servers" in settings.model_fields_set
    try:
        async with open_folder(path, broker=not has_own_kafka, create=False) as folder:
            found = await _log(folder.settings, in_folder=True)
            for_broker = settings if has_own_kafka and folder.servers else folder.settings
            return found + await try_broker(for_broker, in_folder=True)
    except CommandError as error:
        return [Finding("data folder", Status.WRONG, str(error))]


async def examine(settings: Settings, folder: Path | None) -> list[Finding]:
    servers = _in_folder(settings, folder) if folder else _in_environment(settings)
    found, provider, mail = await asyncio.gather(servers, _provider(settings), _mail(settings))
    return [*found, provider, mail]

"""Handing mail to the SMTP server: at least once, and always under the same Message-ID."""

import asyncio
import re
import ssl
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime, parseaddr
from urllib.parse import unquote, urlsplit

import aiosmtplib
import asyncpg
import structlog

from railcst.messaging import Context
from railcst.settings import LOOPBACK, Settings

from ..backoff import pause_after

logger = structlog.get_logger()
_TIMEOUT_SECONDS = 20
_LONGEST_PAUSE = 900


def _message(mail: asyncpg.Record, sender: str) -> EmailMessage:
    message = EmailMessage()
    message["From"], message["Subject"] = sender, f"[railcst] {mail['subject']}"
    # No display name: it is a user's text, and a header is no place for that.
    message["To"] = Address(addr_spec=mail["email"])
    message["Date"] = format_datetime(mail["written"])
    message["Message-ID"] = f"<{mail['id']}@{parseaddr(sender)[1].rpartition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    # So that no server breaks the checkpoint's lines.
    message.set_content(mail["body"], cte="quoted-printable")
    return message


async def _hand_over(settings: Settings, message: EmailMessage) -> None:
    assert settings.smtp_url
    url, trusted = urlsplit(settings.smtp_url.get_secret_value()), ssl.create_default_context()
    if settings.smtp_ca_file:
        trusted.load_verify_locations(settings.smtp_ca_file)
    is_direct = url.scheme == "smtps"
    # Only a server on this machine may go without TLS.
    start_tls = False if is_direct else None if url.hostname in LOOPBACK else True
    async with asyncio.timeout(_TIMEOUT_SECONDS):
        await aiosmtplib.send(
            message,
            hostname=url.hostname,
            port=url.port or (465 if is_direct else 587),
            username=unquote(url.username) if url.username else None,
            password=unquote(url.password) if url.password else None,
            use_tls=is_direct,
            start_tls=start_tls,
            tls_context=trusted,
        )


async def send_next(context: Context) -> bool:
    """Whether a mail was due. No other replica takes it during the lease."""
    pool, settings = context.log.pool, context.settings
    mail = await pool.fetchrow(
        """UPDATE mails m
           SET attempts = attempts + 1, not_before = now() + make_interval(secs => $1)
           FROM people p WHERE p.id = person AND m.id = (
               SELECT id FROM mails WHERE sent IS NULL AND not_before <= now()
               AND person IN (SELECT id FROM people WHERE email IS NOT NULL)
               ORDER BY not_before, written LIMIT 1 FOR UPDATE SKIP LOCKED)
           RETURNING m.id, email, m.subject, body, written, attempts""",
        _TIMEOUT_SECONDS + 5,
    )
    if mail is None:
        return False
    try:
        await _hand_over(settings, _message(mail, settings.mail_from or ""))
    except (aiosmtplib.SMTPException, OSError) as error:
        # Without the address, which must be erasable.
        address = re.compile(re.escape(mail["email"]), re.IGNORECASE)
        cause = address.sub("the address", repr(error))[:300]
        logger.warning(
            "a mail is not sent yet", service="notifier", mail=str(mail["id"]), error=cause
        )
        pause = min(pause_after(mail["attempts"], settings.mail_retry_seconds), _LONGEST_PAUSE)
        query = """UPDATE mails SET error = $2, not_before = now() + make_interval(secs => $3)
                   WHERE id = $1"""
        await pool.execute(query, mail["id"], cause, pause)
    else:
        await pool.execute(
            "UPDATE mails SET sent = $2, error = '' WHERE id = $1", mail["id"], context.clock()
        )
    return True


async def keep_sending(context: Context) -> None:
    while context.settings.smtp_url:
        if not await send_next(context):
            await asyncio.sleep(min(context.settings.mail_retry_seconds, 1))

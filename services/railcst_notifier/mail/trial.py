"""Trying the mail server as it is set."""

import asyncio

from railcst.connections import NotWorkingError
from railcst.settings import Settings
from railcst.text import say

from .server import MailServer

_PATIENCE_SECONDS = 40


async def try_mail_server(settings: Settings) -> str:
    """Logs in, names the sender and sends nothing. Says what works, or raises NotWorkingError."""
    server = MailServer(settings)
    try:
        async with asyncio.timeout(_PATIENCE_SECONDS), server.session() as smtp:
            has_tls = smtp.get_transport_info("sslcontext") is not None
            has_utf8 = smtp.supports_extension("smtputf8")
            await server.try_sender(smtp)
    except TimeoutError:
        cause = say("mail_server.no_answer")
        raise NotWorkingError(
            say("mail_server.unreachable", server=server.name, cause=cause)
        ) from None
    if settings.smtp_oauth_token_url:
        login = say("mail_server.token_works")
    else:
        login = say("mail_server.password_works" if server.user else "mail_server.no_login")
    return say(
        "mail_server.works",
        server=server.name,
        protection=say("mail_server.with_tls" if has_tls else "mail_server.without_tls"),
        login=login,
        addresses=say("mail_server.any_address" if has_utf8 else "mail_server.ascii_addresses"),
    )

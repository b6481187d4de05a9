"""A real SMTP server on loopback, with STARTTLS, and a password or an OAuth token."""

import asyncio
import logging
from base64 import b64encode
from email import message_from_string, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, AuthResult

from railcst_cli.embedded.server import free_port
from tests.support.certificates import Certificates

logging.getLogger("mail.log").setLevel(logging.ERROR)  # It warns of its own code at each login.


class _LongLines(SMTP):
    line_length_limit = 12288  # RFC 4954, for the lines of a login.


class _Controller(Controller):
    def factory(self):
        return _LongLines(self.handler, **self.SMTP_kwargs)


class MailServer:
    def __init__(self, folder, utf8=True):
        (folder := folder / "mail").mkdir()
        self.received, self.port, self._running = [], free_port(), None
        self._certificates = Certificates.make(folder)
        self.answers = []
        """What to say, in place of OK, after taking the next mails."""
        self.utf8, self.password, self.token, self.logins = utf8, "p@ss", "eyJ" + "t" * 1500, []
        self.refusals = {}
        """What to say to an address."""
        self.slow = set()
        """A mail to one of these is answered only once its address has left the set."""

    @property
    def settings(self):
        return {
            "smtp_url": f"smtp://railcst:p%40ss@127.0.0.1:{self.port}",
            "smtp_ca_file": self._certificates.ca,
            "mail_from": "railcst <railcst@example.org>",
            "mail_retry_seconds": 0.1,
        }

    def _check(self, server, session, envelope, mechanism, login):
        """A refusal echoes the login, as some servers do."""
        self.logins.append(mechanism)
        if login == (b"railcst", self.password.encode()):
            return AuthResult(success=True)
        echo = f"{login.password.decode()} {b64encode(bytes(1).join((b'', *login))).decode()}"
        return AuthResult(success=False, handled=False, message=f"535 5.7.8 not with {echo}")

    async def auth_XOAUTH2(self, server, words):
        self.logins.append("XOAUTH2")
        login = await server.challenge_auth("")
        if login == f"user=railcst@example.org\1auth=Bearer {self.token}\1\1".encode():
            return AuthResult(success=True)
        await server.challenge_auth('{"status":"401"}')
        echo = f"{login.split()[1][:40].decode()} {b64encode(login)[:100].decode()}"
        return AuthResult(success=False, handled=False, message=f"535 5.7.3 not with {echo}")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        assert envelope.smtp_utf8 or envelope.content.isascii()
        message = message_from_string(envelope.content.decode(), policy=policy.default)
        assert envelope.rcpt_tos == [message["To"]]
        self.received.append(message)
        while message["To"] in self.slow:
            await asyncio.sleep(0.01)
        return self.answers.pop(0) if self.answers else "250 OK"

    def to(self, address):
        return [each for each in self.received if each["To"] == address]

    def start(self):
        self._running = _Controller(
            self,
            "127.0.0.1",
            self.port,
            ready_timeout=60,
            server_hostname="localhost",
            tls_context=self._certificates.serving,
            require_starttls=True,
            auth_required=True,
            authenticator=self._check,
            enable_SMTPUTF8=self.utf8,
        )
        self._running.start()

    def stop(self):
        if running := self._running:
            self._running = None
            running.stop()


def text_of(message):
    return message.get_content().replace("\r\n", "\n")

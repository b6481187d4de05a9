"""A real SMTP server on loopback, with STARTTLS and a password."""

import logging
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from railcst_cli.embedded.server import free_port
from tests.support.certificates import Certificates

logging.getLogger("mail.log").setLevel(logging.ERROR)  # It warns of its own code at each login.


class MailServer:
    def __init__(self, folder):
        (folder := folder / "mail").mkdir()
        self.received, self.port, self._running = [], free_port(), None
        self._certificates = Certificates.make(folder)
        self.answers = []
        """What to say, in place of OK, after taking the next mails."""

    @property
    def settings(self):
        return {
            "smtp_url": f"smtp://railcst:p%40ss@127.0.0.1:{self.port}",
            "smtp_ca_file": self._certificates.ca,
            "mail_from": "railcst <railcst@example.org>",
            "mail_retry_seconds": 0.1,
        }

    async def handle_DATA(self, server, session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        assert envelope.rcpt_tos == [message["To"]]
        self.received.append(message)
        return self.answers.pop(0) if self.answers else "250 OK"

    def to(self, address):
        return [each for each in self.received if each["To"] == address]

    def start(self):
        self._running = Controller(
            self,
            "127.0.0.1",
            self.port,
            ready_timeout=60,
            server_hostname="localhost",
            tls_context=self._certificates.serving,
            require_starttls=True,
            auth_required=True,
            authenticator=lambda *given: AuthResult(
                success=given[-1] == (b"railcst", b"p@ss"), handled=False
            ),
        )
        self._running.start()

    def stop(self):
        if running := self._running:
            self._running = None
            running.stop()


def text_of(message):
    return message.get_content().replace("\r\n", "\n")

"""Speaking SMTP, and telling a fault of the server from a fault of one mail."""

from base64 import b64encode
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from email.headerregistry import Address
from functools import cached_property
from ssl import SSLContext
from urllib.parse import unquote, urlsplit

from aiosmtplib import SMTP, SMTPAuthenticationError, SMTPException, SMTPResponseException

from railcst.connections import NotWorkingError, certificate_problem, trusting
from railcst.settings import LOOPBACK, Settings
from railcst.text import Message, say

from .answers import quotable
from .envelope import Envelope, sender_of
from .oauth import Tokens

# RFC 5321, 4.5.3.2. Who gives up sooner hands over again what the server is about to accept.
_COMMAND_SECONDS, _DATA_SECONDS = 300, 600
_QUIT_SECONDS = 5
_CHALLENGE, _LOGGED_IN, _UNKNOWN_MECHANISM, _LOGIN_NEEDED = 334, 235, 504, 530
_FAILURES = (SMTPException, OSError, ValueError)


class NotTakenError(Exception):
    """The server works, but has not taken this mail."""

    def __init__(self, cause: Message, *, for_good: bool) -> None:
        super().__init__(cause)
        self.cause, self.for_good = cause, for_good


def _base64(text: str) -> str:
    return b64encode(text.encode()).decode()


class MailServer:
    """It raises NotWorkingError for what would stop every mail."""

    def __init__(self, settings: Settings) -> None:
        if not settings.smtp_url:
            raise NotWorkingError(say("mail_server.not_set"))
        url = urlsplit(settings.smtp_url.get_secret_value())
        self._settings, self._host, self._is_direct = settings, url.hostname, url.scheme == "smtps"
        self._port = url.port or (465 if self._is_direct else 587)
        self.name = f"{self._host}:{self._port}"
        self.user, self._password = unquote(url.username or ""), unquote(url.password or "")
        self._tokens = Tokens(settings)
        plain = f"\0{self.user}\0{self._password}"
        self._of_password = [self._password, _base64(self._password), _base64(plain)]
        self._of_token: list[str] = []

    @cached_property
    def _trusted(self) -> SSLContext:
        try:
            return trusting(self._settings.smtp_ca_file)
        except OSError:
            raise NotWorkingError(say("mail_server.bad_ca_file")) from None

    def _words(self, error: Exception, *addresses: str) -> str:
        if isinstance(error, TimeoutError):
            return say("mail_server.no_answer")
        is_answer = isinstance(error, SMTPResponseException)
        text = " ".join(map(str, error.args[:2])) if is_answer else str(error)
        return quotable(text or type(error).__name__, self._of_password + self._of_token, addresses)

    def _unusable(self, error: Exception) -> NotWorkingError:
        if problem := certificate_problem(error, "RAILCST_SMTP_CA_FILE"):
            return NotWorkingError(say("mail_server.untrusted", server=self.name, problem=problem))
        cause = self._words(error)
        return NotWorkingError(say("mail_server.unreachable", server=self.name, cause=cause))

    @asynccontextmanager
    async def session(self) -> AsyncIterator[SMTP]:
        """Connected and logged in."""
        smtp = SMTP(
            hostname=self._host,
            port=self._port,
            use_tls=self._is_direct,
            start_tls=False,
            tls_context=self._trusted,
            timeout=_COMMAND_SECONDS,
        )
        try:
            try:
                await self._greet(smtp)
                if self._settings.smtp_oauth_token_url:
                    await self._log_in_by_token(smtp)
                elif self.user:
                    await self._log_in_by_password(smtp)
            except _FAILURES as error:
                raise self._unusable(error) from None
            yield smtp
            with suppress(*_FAILURES):
                await smtp.quit(timeout=_QUIT_SECONDS)
        finally:
            smtp.close()

    async def _greet(self, smtp: SMTP) -> None:
        await smtp.connect()
        try:
            await smtp.ehlo()
        except SMTPResponseException:
            if not smtp.is_connected:
                raise
            await smtp.helo()
        if self._is_direct:
            return
        if smtp.supports_extension("starttls"):
            await smtp.starttls()
            await smtp.ehlo()
        elif self._host not in LOOPBACK:  # Only a server on this machine may go without TLS.
            raise NotWorkingError(say("mail_server.no_tls", server=self.name))

    async def _log_in_by_password(self, smtp: SMTP) -> None:
        """The library would try a refused password again by each mechanism."""
        ways = {"plain": smtp.auth_plain, "login": smtp.auth_login, "cram-md5": smtp.auth_crammd5}
        for name in (each for each in ways if each in smtp.server_auth_methods):
            try:
                await ways[name](self.user, self._password)
                return
            except SMTPAuthenticationError as error:
                if error.code != _UNKNOWN_MECHANISM:
                    cause = say("mail_server.password_refused", answer=self._words(error))
                    raise NotWorkingError(cause) from None
        raise NotWorkingError(say("mail_server.no_password_login"))

    async def _log_in_by_token(self, smtp: SMTP) -> None:
        if "xoauth2" not in smtp.server_auth_methods:
            raise NotWorkingError(say("mail_server.no_oauth_login"))
        token, user = await self._tokens.current(self._trusted), self.user or self.sender.addr_spec
        login = _base64(f"user={user}\1auth=Bearer {token}\1\1")
        self._of_token = [token, login]
        # On a line of its own: a token is longer than a command may be (RFC 4954, section 4).
        answer = await smtp.execute_command(b"AUTH", b"XOAUTH2")
        if answer.code == _CHALLENGE:
            answer = await smtp.execute_command(login.encode())
        if answer.code == _CHALLENGE:  # The server gives its refusal after an empty line.
            answer = await smtp.execute_command(b"")
        if answer.code != _LOGGED_IN:
            self._tokens.forget()
            words = self._words(SMTPAuthenticationError(answer.code, answer.message))
            raise NotWorkingError(say("mail_server.token_refused", answer=words))

    @property
    def sender(self) -> Address:
        try:
            return sender_of(self._settings.mail_from or "")
        except ValueError:
            raise NotWorkingError(say("mail_server.bad_sender")) from None

    async def begin(self, smtp: SMTP, envelope: Envelope) -> None:
        """Names the sender. What fails up to here would fail for any mail."""
        options = []
        if envelope.needs_utf8:
            if smtp.supports_extension("smtputf8"):
                options = ["SMTPUTF8", "BODY=8BITMIME"]
            elif envelope.sender.isascii():
                raise NotTakenError(say("mail_server.needs_utf8"), for_good=True)
            else:
                raise NotWorkingError(say("mail_server.bad_sender"))
        try:
            await smtp.mail(envelope.sender, options=options, encoding="utf-8")
        except SMTPResponseException as error:
            code = "login_needed" if error.code == _LOGIN_NEEDED else "sender_refused"
            raise NotWorkingError(say(f"mail_server.{code}", answer=self._words(error))) from None
        except _FAILURES as error:
            raise self._unusable(error) from None

    async def try_sender(self, smtp: SMTP) -> None:
        """Only now does a server say that it wants a login, or another sender."""
        sender = self.sender.addr_spec
        await self.begin(smtp, Envelope(sender, "", b"", needs_utf8=not sender.isascii()))
        with suppress(*_FAILURES):
            await smtp.rset()

    async def hand_over(self, smtp: SMTP, envelope: Envelope) -> None:
        try:
            await smtp.rcpt(envelope.recipient, encoding="utf-8")
            await smtp.data(envelope.content, timeout=_DATA_SECONDS)
        except SMTPResponseException as error:
            answer = self._words(error, envelope.recipient)
            if error.code == _LOGIN_NEEDED:
                raise NotWorkingError(say("mail_server.login_needed", answer=answer)) from None
            cause = say("mail_server.answered", answer=answer)
            raise NotTakenError(cause, for_good=error.code >= 500) from None
        except ValueError:
            raise NotTakenError(say("mail_server.cannot_be_written"), for_good=True) from None
        except _FAILURES as error:
            cause = say("mail_server.broke_off", cause=self._words(error, envelope.recipient))
            raise NotTakenError(cause, for_good=False) from None

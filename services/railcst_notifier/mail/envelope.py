"""A stored mail, as it goes over the wire."""

from dataclasses import dataclass
from email import policy
from email.header import Header
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime, parseaddr

import idna

from .outbox import DueMail


@dataclass(frozen=True)
class Envelope:
    sender: str
    recipient: str
    content: bytes
    needs_utf8: bool


def mailbox(address: str, name: str = "") -> Address:
    """With its domain in ASCII, which every server takes. Raises ValueError."""
    user, _, domain = address.rpartition("@")
    if not domain.isascii():
        domain = idna.encode(domain, uts46=True).decode()
    if not user or not domain:
        raise ValueError("no address")
    return Address(name, user, domain)


def sender_of(mail_from: str) -> Address:
    name, address = parseaddr(mail_from)
    return mailbox(address, name)


def envelope_of(mail: DueMail, sender: Address) -> Envelope:
    # No display name: it is a user's text, and a header is no place for that.
    recipient = mailbox(mail.address)
    needs_utf8 = not (sender.username + recipient.username).isascii()
    message = EmailMessage(policy.SMTPUTF8 if needs_utf8 else policy.SMTP)
    message["From"], message["To"] = sender, recipient
    subject = f"[railcst] {mail.subject}"
    if needs_utf8 or subject.isascii():
        message["Subject"] = subject
    else:  # `EmailMessage` can lose the space at which it folds a line between encoded words.
        encoded = Header(" ".join(subject.splitlines()), "utf-8", header_name="Subject").encode()
        message.set_raw("Subject", encoded)
    message["Date"] = format_datetime(mail.written)
    message["Message-ID"] = f"<{mail.id}@{sender.domain}>"
    message["Auto-Submitted"] = "auto-generated"
    # So that no server breaks the checkpoint's lines.
    message.set_content(mail.body, cte="quoted-printable")
    message["Content-Language"] = mail.language  # Last, as `set_content` clears such headers.
    return Envelope(sender.addr_spec, recipient.addr_spec, message.as_bytes(), needs_utf8)

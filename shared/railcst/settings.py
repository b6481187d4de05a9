"""How a process finds its servers. What can change a result is in the log instead: `Rules`."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    BeforeValidator,
    Field,
    FilePath,
    SecretStr,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from railcst.text import secrecy

LOOPBACK = ("127.0.0.1", "::1", "localhost")
_SCHEMES = {
    "database_url": ("postgresql", "postgres"),
    "smtp_url": ("smtp", "smtps"),
    "webhook_proxy": ("http", "https", "socks5", "socks5h"),
}
_SHAPES = {
    "log_origin": (r"[^\s+]+", "a name with no space and no +, such as targets.example.org/log"),
    "public_url": (r"https?://[^\s/?#]+/?", "https://HOST or http://HOST:PORT, with no path"),
    "mail_from": (r"[^\r\n]*@[^\r\n]+", "an e-mail address, such as railcst@example.org"),
}
_SMTP_OAUTH = ("smtp_oauth_token_url", "smtp_oauth_client_id", "smtp_oauth_client_secret")


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _names_a_server(url: str) -> bool:
    with suppress(ValueError):
        return bool(urlsplit(url).hostname) and urlsplit(url).port != 0
    return False


_List = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]
ClientAuth = Literal[
    "client_secret_basic", "client_secret_post", "client_secret_jwt", "private_key_jwt"
]


class Settings(BaseSettings):
    """Each is read from the environment as RAILCST_<NAME>. See docs/operations.md."""

    model_config = SettingsConfigDict(
        env_prefix="RAILCST_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    database_url: SecretStr | None = None
    database_pool: int = Field(10, ge=2)
    postgres_bin: Path | None = None

    kafka_servers: _List = ("127.0.0.1:9092",)
    topic_prefix: str = "railcst"
    kafka_partitions: int = Field(3, ge=1)
    kafka_replication: int = Field(1, ge=1)
    kafka_idempotent: bool = True
    kafka_session_seconds: float = Field(10, gt=0)
    kafka_fetch_wait_ms: int = Field(500, ge=1, le=5000)
    kafka_tls: bool = False
    kafka_ca_file: FilePath | None = None
    kafka_cert_file: FilePath | None = None
    kafka_key_file: FilePath | None = None
    kafka_sasl: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] | None = None
    kafka_username: str = ""
    kafka_password: SecretStr = SecretStr("")

    host: str = "127.0.0.1"
    port: int = Field(8460, ge=0, le=65535)
    health_port: int = Field(0, ge=0, le=65535)
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    handler_attempts: int = Field(5, ge=1)
    retry_seconds: float = Field(0.1, gt=0)
    resend_seconds: float = Field(3, gt=0)
    direct_read_seconds: float = Field(3, gt=0)

    signing_key_file: Path | None = None
    log_origin: str | None = None
    checkpoint_seconds: float = Field(1, gt=0)

    workers: int = Field(2, ge=1)
    worker_seconds: float = Field(120, gt=0)
    worker_megabytes: int = Field(2048, ge=100)

    requests_per_minute: int = Field(3000, ge=1)
    heavy_in_flight: int = Field(4, ge=1)
    stored_megabytes_per_day: float = Field(500, gt=0)
    failed_sign_ins_per_minute: int = Field(60, ge=1)
    unsigned_per_minute: int = Field(60, ge=1)

    erase_refused_days: float | None = Field(None, ge=0, le=36_500)

    webhook_allow: _List = ()
    webhook_timeout_seconds: float = Field(15, gt=0)
    webhook_retry_seconds: float = Field(5, gt=0)
    webhook_attempts: int = Field(20, ge=1)
    webhook_ca_file: FilePath | None = None
    webhook_proxy: SecretStr | None = None

    public_url: str | None = None
    public_site: bool = False
    contact: str = ""
    smtp_url: SecretStr | None = None
    smtp_ca_file: FilePath | None = None
    # A dump holds no secret, so it excludes the settings that are refused without one.
    smtp_oauth_token_url: str | None = Field(None, exclude=True)
    smtp_oauth_client_id: str = Field("", exclude=True)
    smtp_oauth_client_secret: SecretStr = Field(SecretStr(""), exclude=True)
    smtp_oauth_scope: str = "https://outlook.office365.com/.default"
    mail_from: str | None = None
    mail_retry_seconds: float = Field(30, gt=0)
    oidc_issuer: str | None = None
    oidc_client_id: str = ""
    oidc_client_auth: ClientAuth | None = Field(None, exclude=True)
    oidc_client_secret: SecretStr = SecretStr("")
    oidc_client_key_file: FilePath | None = None
    oidc_ca_file: FilePath | None = None
    invitation_days: float = Field(7, gt=0, le=90)

    @field_validator(*_SHAPES)
    @classmethod
    def _has_its_shape(cls, text: str | None, info: ValidationInfo) -> str | None:
        pattern, in_words = _SHAPES[str(info.field_name)]
        if text is not None and not re.fullmatch(pattern, text):
            raise ValueError(f"expected {in_words}")
        return text

    @field_validator(*_SCHEMES)
    @classmethod
    def _has_one_reading(cls, url: SecretStr | None, info: ValidationInfo) -> SecretStr | None:
        if not url:
            return url
        schemes = _SCHEMES[str(info.field_name)]
        found = secrecy.with_escaped_login(url.get_secret_value(), schemes)
        # PostgreSQL takes several hosts, or none.
        if not found or not (info.field_name == "database_url" or _names_a_server(found)):
            raise ValueError(f"expected {schemes[0]}://USER:PASSWORD@HOST:PORT, or {schemes[1]}://")
        secrecy.hide_passwords_of(found)
        return SecretStr(found)

    @field_validator("oidc_issuer", "smtp_oauth_token_url")
    @classmethod
    def _is_safe_to_trust(cls, url: str | None) -> str | None:
        if not url:
            return url
        if not _names_a_server(url) or not (
            url.startswith("https://")
            or (url.startswith("http://") and urlsplit(url).hostname in LOOPBACK)
        ):
            raise ValueError("expected an https:// address")
        return url

    def _needs(self, given: str, *names: str) -> None:
        if lacking := [f"RAILCST_{name.upper()}" for name in names if not getattr(self, name)]:
            raise ValueError(f"RAILCST_{given} needs {' and '.join(lacking)}")

    @model_validator(mode="after")
    def _come_together(self) -> Self:
        if self.smtp_url:
            self._needs("SMTP_URL", "mail_from")
        for name in _SMTP_OAUTH:
            if getattr(self, name):
                self._needs(name.upper(), *_SMTP_OAUTH)
        if self.oidc_issuer:
            self._needs("OIDC_ISSUER", "oidc_client_id")
        if way := self.oidc_client_auth:
            proof = "oidc_client_key_file" if way == "private_key_jwt" else "oidc_client_secret"
            self._needs(f"OIDC_CLIENT_AUTH={way}", proof)
        return self

    @model_validator(mode="after")
    def _hide_secrets(self) -> Self:
        for name, value in self:
            if isinstance(value, SecretStr) and name not in _SCHEMES:
                secrecy.hide(value.get_secret_value())
        return self

    @property
    def portal_url(self) -> str:
        """As people's browsers reach it."""
        return (self.public_url or f"http://127.0.0.1:{self.port}").rstrip("/")

    def topic(self, name: str) -> str:
        return f"{self.topic_prefix}.{name}"

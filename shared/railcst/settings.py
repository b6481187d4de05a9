"""How a process finds its servers. What can change a result is in the log instead: `Rules`."""

from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, FilePath, SecretStr, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

LOOPBACK = ("127.0.0.1", "::1", "localhost")


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


_List = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]
ClientAuth = Literal[
    "client_secret_basic", "client_secret_post", "client_secret_jwt", "private_key_jwt"
]


class Settings(BaseSettings):
    """Each is read from the environment as RAILCST_<NAME>. See docs/operations.md."""

    model_config = SettingsConfigDict(env_prefix="RAILCST_", env_ignore_empty=True, frozen=True)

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
    direct_read_seconds: float = Field(30, gt=0)

    signing_key_file: Path | None = None
    log_origin: str | None = Field(None, pattern=r"^[^\s+]+$")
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

    public_url: str | None = Field(None, pattern=r"^https?://[^\s/?#]+/?$")
    public_site: bool = False
    contact: str = ""
    smtp_url: SecretStr | None = None
    smtp_ca_file: FilePath | None = None
    smtp_oauth_token_url: str | None = None
    smtp_oauth_client_id: str = ""
    smtp_oauth_client_secret: SecretStr = SecretStr("")
    smtp_oauth_scope: str = "https://outlook.office365.com/.default"
    mail_from: str | None = Field(None, pattern=r"^[^\r\n]*@[^\r\n]+$")
    mail_retry_seconds: float = Field(30, gt=0)
    oidc_issuer: str | None = None
    oidc_client_id: str = ""
    oidc_client_auth: ClientAuth | None = None
    oidc_client_secret: SecretStr = SecretStr("")
    oidc_client_key_file: FilePath | None = None
    oidc_ca_file: FilePath | None = None
    invitation_days: float = Field(7, gt=0, le=90)

    @field_validator("smtp_url")
    @classmethod
    def _names_a_mail_server(cls, url: SecretStr | None) -> SecretStr | None:
        parts = urlsplit(url.get_secret_value()) if url else None
        if parts and (
            parts.scheme not in ("smtp", "smtps") or not parts.hostname or parts.port == 0
        ):
            raise ValueError("expected smtp://USER:PASSWORD@HOST:PORT, or smtps://")
        return url

    @field_validator("oidc_issuer")
    @classmethod
    def _is_safe_to_trust(cls, url: str | None) -> str | None:
        if url and not url.startswith("https://") and urlsplit(url).hostname not in LOOPBACK:
            raise ValueError("expected an https:// address")
        return url

    @model_validator(mode="after")
    def _come_in_pairs(self) -> Self:
        if self.smtp_url and not self.mail_from:
            raise ValueError("RAILCST_SMTP_URL needs RAILCST_MAIL_FROM")
        if self.oidc_issuer and not self.oidc_client_id:
            raise ValueError("RAILCST_OIDC_ISSUER needs RAILCST_OIDC_CLIENT_ID")
        return self

    @property
    def portal_url(self) -> str:
        """As people's browsers reach it."""
        return (self.public_url or f"http://127.0.0.1:{self.port}").rstrip("/")

    def topic(self, name: str) -> str:
        return f"{self.topic_prefix}.{name}"

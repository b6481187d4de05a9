"""Why no broker lets us in. aiokafka says only that it is "unable to bootstrap"."""

import asyncio
import ssl
from contextlib import closing
from typing import Any

from aiokafka.conn import collect_hosts, create_conn
from aiokafka.errors import (
    IllegalSaslStateError,
    KafkaError,
    SaslAuthenticationFailed,
    UnsupportedSaslMechanismError,
)
from aiokafka.protocol.metadata import MetadataRequest

from railcst.connections import certificate_problem

_TIMEOUT_MS = 3000


def _in_words(error: Exception) -> str:
    if problem := certificate_problem(error, "RAILCST_KAFKA_CA_FILE"):
        return problem
    match error:
        case SaslAuthenticationFailed():
            return "it refuses the login. Check RAILCST_KAFKA_USERNAME and RAILCST_KAFKA_PASSWORD"
        case UnsupportedSaslMechanismError() | IllegalSaslStateError():
            return "it does not offer this way to log in. Check RAILCST_KAFKA_SASL"
        case ssl.SSLError() | ConnectionResetError() | KafkaError():
            return (
                f"it ends the connection ({error!r}). Check RAILCST_KAFKA_TLS and "
                "RAILCST_KAFKA_SASL, and whether it asks for a RAILCST_KAFKA_CERT_FILE"
            )
        case TimeoutError():
            return "it does not answer. Check RAILCST_KAFKA_SERVERS and RAILCST_KAFKA_TLS"
    return f"{error}. Check that it runs, and RAILCST_KAFKA_SERVERS"


async def _try(host: str, port: int, options: dict[str, Any]) -> str:
    try:
        connection = await create_conn(host, port, **options)
        with closing(connection):  # A broker that wants a login hangs up only now.
            await connection.send(MetadataRequest([]))
    except (OSError, KafkaError) as error:
        return f"cannot use the broker at {host}:{port}: {_in_words(error)}"
    return ""


async def why_unreachable(client_options: dict[str, Any]) -> str:
    """Connects to each server once more, to see the error. Empty if all let us in."""
    options = client_options | {"request_timeout_ms": _TIMEOUT_MS}
    hosts = collect_hosts(options.pop("bootstrap_servers"), randomize=False)
    causes = await asyncio.gather(*(_try(host, port, options) for host, port, _ in hosts))
    return "; ".join(cause for cause in causes if cause)

"""Servers that keep us out, or go away: what operators are told."""

import asyncio
import signal
import ssl
from contextlib import asynccontextmanager
from ipaddress import ip_address
from urllib.parse import urlsplit

import psutil
import pytest
from aiokafka.errors import KafkaConnectionError
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from railcst.eventlog.database import connect
from railcst.messaging import kafka
from railcst.settings import Settings
from railcst_cli import wiring
from railcst_cli.embedded.broker import Broker
from tests.support.certificates import Certificates, _certificate
from tests.support.replication import sql
from tests.support.servers import with_database
from tests.support.stack import Stack, eventually, services


async def test_a_database_that_keeps_us_out_gives_503_and_metrics_still_answer(database):
    async with wiring.open_context(Settings(database_url=database.url)) as context:
        await wiring.bring_up_to_date(context)
    await sql(database, "CREATE ROLE stranger LOGIN PASSWORD 'hush'")
    server = f"127.0.0.1:{database.port}"
    for url, cause in {
        f"postgresql://railcst:hush@{server}/postgres": "Check the URL's user and password",
        f"postgresql://railcst@{server}/postgres": "Check the URL's user and password",
        f"postgresql://nobody:hush@{server}/postgres": "Check the URL's user and password",
        f"postgresql://stranger:hush@{server}/postgres": "permission denied",
        with_database(database.url, "absent"): "does not exist",
    }.items():
        async with (
            wiring.open_context(Settings(database_url=url)) as context,
            Stack.open(context) as stack,
        ):
            for path in ("/readyz", "/api/v1/returns"):
                answer = await stack.http.get(path, headers={"Authorization": "Bearer any"})
                assert (answer.status_code, server in answer.text) == (503, False), url
            answer = await stack.health("/readyz")
            assert (answer.status_code, cause in answer.text) == (503, True), answer.text
            assert "hush" not in answer.text
            assert urlsplit(database.url).password not in answer.text
            assert await stack.metric("database_up") == 0


@pytest.mark.parametrize("mark", "/#?[")
async def test_a_password_that_breaks_the_database_s_url_is_not_quoted(mark):
    with pytest.raises(ConnectionError, match="write / as %2F") as raised:
        await connect(f"postgresql://127.0.0.1:hush{mark}hush@127.0.0.1:1/railcst")
    assert "hush" not in str(raised.value)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP])
async def test_idle_services_notice_a_broker_that_is_dead_or_frozen(
    new_context, tmp_path, monkeypatch, how
):
    broker = Broker(tmp_path)
    try:
        await broker.start()
        # The consumer's own watch must not be what notices.
        context = await new_context(**broker.settings, resend_seconds=3600)
        monkeypatch.setattr(kafka, "_PING_SECONDS", 0.3)
        async with services(context, ["relay", "intake"]) as started:
            await eventually(lambda: all(each.connected.is_set() for each in started))
            query = "SELECT position FROM relay_cursor"
            while await context.log.pool.fetchval(query) < await context.log.head():
                await asyncio.sleep(0.02)
            psutil.Process(broker._process.pid).send_signal(how)
            await eventually(lambda: not any(each.connected.is_set() for each in started))
            broker.stop()
    finally:
        broker.stop()


def without_key_usage(folder):
    authority, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    made = Certificates(folder / "ca.pem", folder / "server.pem")
    is_ca = x509.BasicConstraints(True, None)
    made.ca.write_bytes(_certificate("test CA", authority, authority, is_ca))
    names = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    private = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    made.server.write_bytes(private + _certificate("test server", key, authority, names))
    return made


@asynccontextmanager
async def tls_server(certificates, *, as_postgres=False):
    """It gets no further than the handshake."""

    async def handle(reader, writer):
        try:
            if as_postgres:
                await reader.readexactly(8)
                writer.write(b"S")
                await writer.start_tls(certificates.serving)
        except OSError:
            pass
        finally:
            writer.close()

    tls = None if as_postgres else certificates.serving
    async with await asyncio.start_server(handle, "127.0.0.1", 0, ssl=tls) as server:
        yield f"127.0.0.1:{server.sockets[0].getsockname()[1]}"


@pytest.fixture
def strict(monkeypatch):
    """What Python does by itself from 3.13."""
    wrap = ssl.SSLContext.wrap_bio

    def strictly(context, *arguments, **options):
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return wrap(context, *arguments, **options)

    if not ssl.create_default_context().verify_flags & ssl.VERIFY_X509_STRICT:
        monkeypatch.setattr(ssl.SSLContext, "wrap_bio", strictly)


async def test_a_ca_without_key_usage_is_named_with_the_remedy(strict, tmp_path, monkeypatch):
    certificates = without_key_usage(tmp_path)
    remedy = "has no key usage.*keyUsage=critical,keyCertSign,cRLSign.*"
    async with tls_server(certificates) as address:
        settings = Settings(kafka_servers=address, kafka_tls=True, kafka_ca_file=certificates.ca)
        with pytest.raises(KafkaConnectionError, match=remedy + "RAILCST_KAFKA_CA_FILE"):
            await kafka.ensure_topics(settings, ())
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates.ca))
    async with tls_server(certificates, as_postgres=True) as address:
        with pytest.raises(ConnectionError, match=remedy + "sslrootcert"):
            await connect(f"postgresql://user@{address}/railcst?sslmode=verify-full")


async def test_a_broker_that_hangs_up_after_its_greeting_is_taken_to_want_a_login(servers):
    """As Apache Kafka does to a client without SASL."""
    host, _, port = servers["kafka_servers"][0].rpartition(":")
    if servers.get("kafka_tls"):
        pytest.skip("the test's broker speaks TLS")

    async def pass_on(reader, writer):
        size = await reader.readexactly(4)
        writer.write(size + await reader.readexactly(int.from_bytes(size)))

    async def handle(reader, writer):
        from_broker, to_broker = await asyncio.open_connection(host, port)
        await pass_on(reader, to_broker)
        await pass_on(from_broker, writer)
        await reader.read(1)
        to_broker.close()
        writer.close()

    async with await asyncio.start_server(handle, "127.0.0.1", 0) as server:
        settings = Settings(kafka_servers=f"127.0.0.1:{server.sockets[0].getsockname()[1]}")
        with pytest.raises(KafkaConnectionError, match=r"ends the connection.*RAILCST_KAFKA_SASL"):
            await kafka.ensure_topics(settings, ())

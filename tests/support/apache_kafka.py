"""Apache Kafka in KRaft mode, on loopback. Each node is a broker and a controller."""

import asyncio
import re
import signal
import subprocess
from contextlib import suppress

from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.errors import KafkaError

from railcst.messaging.kafka import client_options
from railcst.settings import Settings
from railcst_cli.embedded.server import Server, free_port
from tests.support.certificates import Certificates
from tests.support.maven import BROKER, java

_CLUSTER_ID = "cmFpbGNzdC10ZXN0LWthZg"


def write_properties(path, values):
    path.write_text("".join(f"{name}={value}\n" for name, value in values.items()))
    return path


def password_of(user):
    return f"{user}-secret"


def _login(user):
    module = "org.apache.kafka.common.security.scram.ScramLoginModule"
    return f'{module} required username="{user}" password="{password_of(user)}";'


class Node(Server):
    stop_signal = signal.SIGKILL

    def __init__(self, cluster, number):
        self.name = f"kafka{number}"
        super().__init__(cluster.folder)
        self.cluster, self.number = cluster, number
        self.controller_port, self.inner_port = free_port(), free_port()

    def _properties(self):
        nodes, certificates = self.cluster.nodes, self.cluster.certificates
        ports = {"CLIENTS": self.port, "INNER": self.inner_port, "CONTROLLER": self.controller_port}
        listeners = ",".join(f"{name}://127.0.0.1:{port}" for name, port in ports.items())
        clients = "SASL_SSL" if certificates else "PLAINTEXT"
        protocols = f"CLIENTS:{clients},INNER:PLAINTEXT,CONTROLLER:PLAINTEXT"
        values = {
            "node.id": self.number,
            "process.roles": "broker,controller",
            "controller.quorum.voters": ",".join(
                f"{each.number}@127.0.0.1:{each.controller_port}" for each in nodes
            ),
            "listeners": listeners,
            "advertised.listeners": listeners,
            "listener.security.protocol.map": protocols,
            "controller.listener.names": "CONTROLLER",
            "inter.broker.listener.name": "INNER",
            "log.dirs": self.folder / self.name,
            "auto.create.topics.enable": "false",
            "offsets.topic.num.partitions": 3,
            "offsets.topic.replication.factor": len(nodes),
            "transaction.state.log.num.partitions": 1,
            "transaction.state.log.replication.factor": len(nodes),
            "transaction.state.log.min.isr": min(len(nodes), 2),
            "group.initial.rebalance.delay.ms": 0,
            # A killed broker is missed sooner than by default, so that more faults fit in a run.
            "broker.heartbeat.interval.ms": 500,
            "broker.session.timeout.ms": 4000,
            "log.cleaner.dedupe.buffer.size": 2**21,
            "log.index.size.max.bytes": 2**16,
            "num.network.threads": 1,
            "num.io.threads": 2,
        }
        if certificates:
            values |= {
                "ssl.keystore.type": "PEM",
                "ssl.keystore.location": certificates.server,
                "sasl.enabled.mechanisms": "SCRAM-SHA-512",
                "listener.name.clients.scram-sha-512.sasl.jaas.config": _login("admin"),
                "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                # The node talks to itself without a name, on listeners that no client is given.
                "super.users": "User:admin;User:ANONYMOUS",
            }
        return write_properties(self.folder / f"{self.name}.properties", values)

    async def start(self):
        self.stop()
        properties = self._properties()
        if not (self.folder / self.name).exists():
            users = (
                f"--add-scram=SCRAM-SHA-512=[name={user},password={password_of(user)}]"
                for user in self.cluster.users
            )
            storage = java(BROKER, "kafka.tools.StorageTool")
            self._spawn([*storage, "format", "-t", _CLUSTER_ID, "-c", properties, *users])
            await self._finish()
        self._spawn([*java(BROKER, "kafka.Kafka", "384m"), properties])
        await self._wait_until_ready()

    async def _answers(self):
        with suppress(KafkaError, OSError):
            _, writer = await asyncio.open_connection("127.0.0.1", self.port)
            writer.close()
            async with self.cluster.admin(self) as admin:
                brokers = (await admin.describe_cluster())["brokers"]
                return self.number in (each["node_id"] for each in brokers)
        await asyncio.sleep(0.2)
        return False


class _Admin(AIOKafkaAdminClient):
    async def __aenter__(self):
        try:
            await self.start()
        except BaseException:
            await self.close()
            raise
        return self

    async def __aexit__(self, *_):
        await self.close()


class ApacheKafka:
    def __init__(self, folder, size=1, users=()):
        """With `users`, clients need TLS and SCRAM, and what no ACL allows is denied."""
        self.folder, self.users = folder, ("admin", *users) if users else ()
        self.certificates = Certificates.make(folder) if users else None
        self.nodes = [Node(self, number) for number in range(1, size + 1)]

    def settings_of(self, user):
        values = {
            "kafka_servers": tuple(f"127.0.0.1:{each.port}" for each in self.nodes),
            "kafka_replication": len(self.nodes),
            "kafka_idempotent": True,
            "kafka_session_seconds": 6,
        }
        if self.certificates:
            values |= {"kafka_tls": True, "kafka_ca_file": self.certificates.ca}
            values |= {"kafka_sasl": "SCRAM-SHA-512", "kafka_username": user}
            values |= {"kafka_password": password_of(user)}
        return values

    @property
    def settings(self):
        return self.settings_of("admin")

    def java_properties(self, user):
        values = {"bootstrap.servers": ",".join(self.settings["kafka_servers"])}
        if self.certificates:
            values |= {"security.protocol": "SASL_SSL", "sasl.mechanism": "SCRAM-SHA-512"}
            values |= {
                "ssl.truststore.type": "PEM",
                "ssl.truststore.location": self.certificates.ca,
            }
            values |= {"sasl.jaas.config": _login(user)}
        return values

    def admin(self, node=None):
        only = {"kafka_servers": (f"127.0.0.1:{node.port}",)} if node else {}
        return _Admin(**client_options(Settings(**self.settings | only)))

    async def start(self):
        await asyncio.gather(*(each.start() for each in self.nodes))

    def stop(self):
        for each in self.nodes:
            each.stop()

    async def controller(self):
        """Clients are told a random broker, so Kafka's own tool is asked."""
        tool = java(BROKER, "org.apache.kafka.tools.MetadataQuorumCommand")
        servers = ",".join(self.settings["kafka_servers"])
        command = [*tool, "--bootstrap-server", servers, "describe", "--status"]
        shown = await asyncio.to_thread(subprocess.check_output, command, text=True)
        return self.nodes[int(re.search(r"LeaderId:\s+(\d+)", shown)[1]) - 1]

    async def partitions(self):
        async with self.admin() as admin:
            topics = await admin.describe_topics(await admin.list_topics())
        return [
            each | {"topic": topic["topic"]} for topic in topics for each in topic["partitions"]
        ]

    async def is_in_sync(self):
        await asyncio.sleep(0.3)
        with suppress(KafkaError):
            return all(len(each["isr"]) == len(self.nodes) for each in await self.partitions())
        return False

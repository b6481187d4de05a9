"""Two replicas of each service as processes, on real servers. What dies is started again."""

import asyncio
import multiprocessing
import os
from contextlib import AsyncExitStack, asynccontextmanager

import httpx

from railcst.settings import Settings
from railcst_cli import wiring
from railcst_cli.embedded.broker import Broker
from railcst_cli.embedded.postgres import Postgres
from railcst_cli.embedded.server import free_port
from tests.support.apache_kafka import ApacheKafka
from tests.support.mail_server import MailServer
from tests.support.replication import Replicated
from tests.support.servers import environment_of
from tests.support.stack import eventually, in_background

from . import service

# Importing the product anew after each kill would take most of a run's time.
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload([service.__name__])


class Replica:
    def __init__(self, name, folder, environment):
        self.name, self.port, self.health = name, free_port(), free_port()
        self._log = folder / f"{name}-{self.port}.log"
        ports = {"RAILCST_PORT": str(self.port), "RAILCST_HEALTH_PORT": str(self.health)}
        self._environment = environment | ports
        self.start()

    def start(self):
        arguments = self.name, self._environment, self._log
        self.process = _FORKS.Process(target=service.serve, args=arguments)
        self.process.start()


class Cluster:
    def __init__(self, folder, on_kafka):
        self.folder, self.replicas = folder, []
        if on_kafka:
            self.database, self.broker = Replicated(folder), ApacheKafka(folder, 3)
        else:
            self.database, self.broker = Postgres(folder), Broker(folder)

    def of(self, name):
        return [each for each in self.replicas if each.name == name]

    async def _supervise(self):
        while True:
            for each in self.replicas:
                if not each.process.is_alive():
                    each.start()
            await asyncio.sleep(0.1)

    async def is_ready(self):
        try:
            urls = (f"http://127.0.0.1:{each.health}/readyz" for each in self.replicas)
            return all([(await self.http.get(url)).is_success for url in urls])
        except httpx.HTTPError:
            await asyncio.sleep(0.5)
            return False

    def _kill_all(self):
        for each in self.replicas:
            each.process.kill()
            each.process.join()

    @classmethod
    @asynccontextmanager
    async def running(cls, folder, broken, on_kafka):
        self = cls(folder, on_kafka)
        async with AsyncExitStack() as stack:
            for server in (self.database, self.broker):
                stack.callback(server.stop)
                await server.start()
            self.mail = MailServer(folder)
            self.mail.start()
            stack.callback(self.mail.stop)
            values = (
                self.broker.settings
                | self.mail.settings
                | {
                    "database_url": self.database.url,
                    "database_pool": 5,
                    "kafka_fetch_wait_ms": 200,
                    "signing_key_file": folder / "signing.key",
                    "resend_seconds": 2,
                    "direct_read_seconds": 4,
                    "webhook_allow": ("127.0.0.1",),
                    "webhook_timeout_seconds": 5,
                    "webhook_retry_seconds": 0.5,
                }
            )
            self.context = await stack.enter_async_context(wiring.open_context(Settings(**values)))
            await wiring.bring_up_to_date(self.context)
            environment = os.environ | {"CHAOS_FOLDER": str(folder), "CHAOS_BREAK": broken or ""}
            environment |= environment_of(values)
            stack.callback(self._kill_all)
            for name in [*wiring.SERVICES] * 2:
                self.replicas.append(Replica(name, folder, environment))
            self.http = await stack.enter_async_context(
                httpx.AsyncClient(timeout=10, trust_env=False)
            )
            await stack.enter_async_context(in_background(self._supervise()))
            await eventually(self.is_ready, 180)
            yield self

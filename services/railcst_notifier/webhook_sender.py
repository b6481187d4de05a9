"""Delivering notices as Standard Webhooks: in order for each endpoint, and at least once."""

import asyncio
import hmac
import time
from base64 import b64decode, b64encode

import httpx

from railcst import __version__
from railcst.connections import certificate_problem
from railcst.messaging import Context
from railcst.messaging.destinations import check_destination
from railcst.text.secrecy import without_secrets

from . import webhook_queue
from .backoff import asked_pause, pause_after
from .webhook_queue import DueDelivery


def signature(secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    key = b64decode(secret.removeprefix("whsec_"))
    signed = f"{message_id}.{timestamp}.".encode() + body
    return "v1," + b64encode(hmac.digest(key, signed, "sha256")).decode()


class WebhookSender:
    def __init__(self, context: Context) -> None:
        self._context, self._settings, self._log = context, context.settings, context.log
        self._http: httpx.AsyncClient | None = None

    async def run(self) -> None:
        lease, pool = self._settings.webhook_timeout_seconds + 5, self._log.pool
        try:
            async with asyncio.TaskGroup() as tasks:
                while True:
                    claimed = await webhook_queue.claim(pool, self._context.clock(), lease)
                    for due in claimed:  # Each on its own, so that a dead one delays no other.
                        tasks.create_task(self._serve(due, lease))
                    await asyncio.sleep(min(self._settings.webhook_retry_seconds, 0.5))
        finally:
            if http := self._http:
                self._http = None
                await http.aclose()

    async def _serve(self, due: DueDelivery, lease: float) -> None:
        """Until the endpoint fails or has everything."""
        settings, pool, clock = self._settings, self._log.pool, self._context.clock
        while True:
            status, error, asked = await self._post(due)
            pause = None
            if error and due.attempt < settings.webhook_attempts:
                pause = pause_after(due.attempt, settings.webhook_retry_seconds, asked)
            await webhook_queue.record(pool, due, clock(), status, error, pause)
            if pause or not (more := await webhook_queue.claim(pool, clock(), lease, due.webhook)):
                return
            (due,) = more

    def _new_client(self) -> httpx.AsyncClient:
        # httpx brings the public CAs, which a small container or Python on macOS may lack.
        trusted, proxy = httpx.create_ssl_context(trust_env=False), self._settings.webhook_proxy
        if self._settings.webhook_ca_file:
            trusted.load_verify_locations(self._settings.webhook_ca_file)
        return httpx.AsyncClient(
            timeout=None,
            trust_env=False,
            verify=trusted,
            proxy=proxy.get_secret_value() if proxy else None,
            # No limit on connections: hanging endpoints must not use up those of the others.
            limits=httpx.Limits(max_connections=None),
        )

    async def _post(self, due: DueDelivery) -> tuple[int | None, str, float]:
        """The answer's status, what went wrong, and the pause that the receiver asks for."""
        self._http = self._http or self._new_client()
        # The wall clock, because the receiver compares it with its own.
        now, patience = int(time.time()), self._settings.webhook_timeout_seconds
        headers = {
            "content-type": "application/cloudevents+json",
            "user-agent": f"railcst/{__version__}",
            "webhook-id": due.notice,
            "webhook-timestamp": str(now),
            "webhook-signature": signature(due.secret, due.notice, now, due.body),
        }
        try:
            url = check_destination(due.url, self._settings.webhook_allow)
            # No redirect is followed, and the answer's body is never read.
            async with (
                asyncio.timeout(patience),
                self._http.stream("POST", url, content=due.body, headers=headers) as response,
            ):
                error = "" if response.is_success else "not a 2xx answer"
                return (
                    response.status_code,
                    error,
                    asked_pause(response.headers.get("retry-after", "")),
                )
        except TimeoutError:
            return None, f"no answer within {patience:g} seconds", 0
        except ValueError as refusal:
            return None, without_secrets(str(refusal)), 0
        except (httpx.HTTPError, OSError) as failure:
            problem = certificate_problem(failure, "RAILCST_WEBHOOK_CA_FILE")
            return None, problem or type(failure).__name__, 0

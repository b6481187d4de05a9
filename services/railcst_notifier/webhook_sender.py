"""Delivering notices as Standard Webhooks: in order for each endpoint, and at least once."""

import asyncio
import hmac
import time
from base64 import b64decode, b64encode

import httpx

from railcst import __version__
from railcst.messaging import Context
from railcst.messaging.destinations import check_destination

from . import webhook_queue
from .webhook_queue import DueDelivery

_LONGEST_PAUSE = 6 * 3600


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
            status, error = await self._post(due)
            pause = None
            if error and due.attempt < settings.webhook_attempts:
                doubled = settings.webhook_retry_seconds * 2 ** min(due.attempt - 1, 30)
                pause = min(doubled, _LONGEST_PAUSE)
            await webhook_queue.record(pool, due, clock(), status, error, pause)
            if pause or not (more := await webhook_queue.claim(pool, clock(), lease, due.webhook)):
                return
            (due,) = more

    async def _post(self, due: DueDelivery) -> tuple[int | None, str]:
        # No limit on connections: hanging endpoints must not use up those of the others.
        self._http = self._http or httpx.AsyncClient(
            timeout=None, trust_env=False, limits=httpx.Limits(max_connections=None)
        )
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
                return response.status_code, "" if response.is_success else "not a 2xx answer"
        except TimeoutError:
            return None, f"no answer within {patience:g} seconds"
        except ValueError as error:
            return None, str(error)
        except (httpx.HTTPError, OSError) as error:
            return None, type(error).__name__

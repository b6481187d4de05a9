"""Signing checkpoints as the log grows. It needs no broker."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

import structlog

from railcst.audit.notary import ForkError, Notary
from railcst.eventlog import UNAVAILABLE
from railcst.messaging import Context
from railcst.runtime import progress

logger = structlog.get_logger()


async def keep_signing(context: Context, on_fork: Callable[[str], None] | None = None) -> None:
    """`on_fork` hears why nothing is signed, and "" once that has passed."""
    settings = context.settings
    if settings.signing_key_file is None:
        logger.warning("no checkpoints are signed: RAILCST_SIGNING_KEY_FILE is not set")
        return
    notary = Notary(context.log.pool, settings.signing_key_file, settings.log_origin)
    try:
        while True:
            try:
                await notary.sign()
                refusal = ""
            except ForkError as error:
                refusal = f"refusing to sign: {error}"
                logger.error("refusing to sign", service="relay", error=str(error))
                # Where `railcst parked list` shows it, to an operator who has no logs at hand.
                await progress.park(
                    context.log.pool, "relay", refusal, context.clock(), origin="checkpoints"
                )
            if on_fork:
                on_fork(refusal)
            await asyncio.sleep(settings.checkpoint_seconds * (30 if refusal else 1))
    except asyncio.CancelledError:
        with suppress(ForkError, *UNAVAILABLE):
            await asyncio.wait_for(notary.sign(), 3)
        raise

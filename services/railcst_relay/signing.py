"""Signing checkpoints as the log grows. It needs no broker."""

import asyncio
from contextlib import suppress

import structlog

from railcst.audit.notary import ForkError, Notary
from railcst.eventlog import UNAVAILABLE
from railcst.messaging import Context

logger = structlog.get_logger()


async def keep_signing(context: Context) -> None:
    settings = context.settings
    if settings.signing_key_file is None:
        logger.warning("no checkpoints are signed: RAILCST_SIGNING_KEY_FILE is not set")
        return
    notary = Notary(context.log.pool, settings.signing_key_file, settings.log_origin)
    try:
        while True:
            try:
                await notary.sign()
            except ForkError as error:
                logger.error("refusing to sign", service="relay", error=str(error))
                await asyncio.sleep(60)
            await asyncio.sleep(settings.checkpoint_seconds)
    except asyncio.CancelledError:
        with suppress(ForkError, *UNAVAILABLE):
            await asyncio.wait_for(notary.sign(), 3)
        raise

"""`railcst audit restore`."""

from pathlib import Path

from railcst.audit import recovery
from railcst.audit.checkpoints import Checkpoint
from railcst.audit.notary import journal_of, read_journal
from railcst.audit.records import from_file
from railcst.eventlog.log import has_steps
from railcst.messaging import Context

from .local import operate, sign
from .options import LocalLog
from .output import tell
from .upgrade import end_keys_of_the_removed, upgrade_method


async def _signed_only_tokens(context: Context, journal: list[Checkpoint]) -> bool:
    """As after a first `railcst up`. Those events make way, so their key must sign no more."""
    pool = context.log.pool
    own = {row["note"] for row in await pool.fetch("SELECT note FROM checkpoints")}
    return bool(journal) and not await has_steps(pool) and all(each.note in own for each in journal)


async def restore_export(place: LocalLog, export: Path, unsigned: bool) -> int:
    async with operate(place, create=True) as context:
        key_file = context.settings.signing_key_file
        journal = list(read_journal(key_file)) if key_file else []
        needs_new_key = await _signed_only_tokens(context, journal)
        count = await recovery.restore(
            context.log,
            from_file(export),
            context.deciders,
            context.clock,
            () if needs_new_key else journal,
            unsigned=unsigned,
            warn=lambda text: tell(f"warning: {text}"),
        )
        if key_file and needs_new_key:
            for each in (key_file, journal_of(key_file)):
                each.replace(each.with_name(f"before-restore.{each.name}"))
            tell("note: this log gets a new signing key; start a running relay again")
        await upgrade_method(context)
        if await end_keys_of_the_removed(context):
            tell("note: the Kafka keys of people who were removed are now revoked")
        await sign(context)
    return count

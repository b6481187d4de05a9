"""What the audit commands read, whom they trust, and how they report."""

from collections.abc import AsyncIterator, Sequence
from contextlib import aclosing, asynccontextmanager
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any

import typer

from railcst.audit.checkpoints import Checkpoint, PublicKey, Signer
from railcst.audit.findings import Findings, span
from railcst.audit.records import (
    Records,
    export,
    from_database,
    from_file,
    signed_records,
    wait_for_checkpoint,
)
from railcst.formats import File
from railcst.formats.errors import BadValueError
from railcst.formats.output import printable
from railcst.settings import Settings

from .errors import UsageError
from .local import operate, sign
from .options import LocalLog, Style
from .output import show, show_json, tell

_NAMES = {
    "return": "returns",
    "accidents": "accident records",
    "draft": "drafts",
    "accident-request": "accident requests",
    "consultation": "steps of consultations",
    "commentary": "changes of commentary",
    "edition": "editions",
    "targets": "target decisions",
    "case": "case changes",
    "notice": "notices",
    "key": "keys",
    "note": "notes on figures",
    "erasure": "erasures",
    "approval": "approvals",
    "rules": "changes of rules",
}


@asynccontextmanager
async def opened(place: LocalLog, log: Path | None) -> AsyncIterator[tuple[Records, Path | None]]:
    """The records, and the signing key's file where it is at hand."""
    if log:
        yield from_file(log), None
        return
    async with operate(place) as context, aclosing(from_database(context.log.pool)) as records:
        key_file = context.settings.signing_key_file
        yield records, key_file if key_file and key_file.exists() else None


async def export_here(place: LocalLog, stream: IO[bytes], unsigned: bool) -> None:
    async with operate(place) as context:
        pool, key_file = context.log.pool, context.settings.signing_key_file
        if key_file and (place.data or key_file.exists() or not Settings().database_url):
            await sign(context)  # No relay may be running.
        is_signed = not unsigned and await wait_for_checkpoint(pool)
        if not is_signed:
            tell("warning: this export need not end at a checkpoint, and verify may then refuse it")
        async with aclosing((signed_records if is_signed else from_database)(pool)) as records:
            await export(records, stream)


def _text_of(path: Path) -> str:
    content = File.load(path).content  # PowerShell's > writes UTF-16.
    return content.decode("utf-16" if content[:2] == b"\xff\xfe" else "utf-8-sig", "replace")


def public_keys(given: Sequence[str] | None, key_file: Path | None = None) -> list[PublicKey]:
    keys = []
    for each in given or ():
        try:
            literal = "+" in each and not Path(each[:200]).is_file()
            keys.append(PublicKey.parse(each if literal else _text_of(Path(each))))
        except BadValueError as error:
            raise UsageError(f"--key {each[:60]}: {error}") from None
    return keys or ([Signer.parse(_text_of(key_file)).public] if key_file else [])


def kept_checkpoint(path: Path) -> Checkpoint:
    try:
        return Checkpoint.parse(_text_of(path))
    except BadValueError as error:
        raise UsageError(f"{path}: {error}") from None


def report(found: Findings, style: Style, success: str, **more: Any) -> None:
    """Exits with 1 if anything was found."""
    checked = {_NAMES.get(name, name): count for name, count in found.checked.items()}
    summary = "Checked " + (", ".join(f"{n:,} {name}" for name, n in checked.items()) or "0 events")
    for note in found.notes:
        tell(f"note: {note}")
    problems = [asdict(each) for each in found.problems]
    if style is Style.JSON:
        outcome = {"ok": not found.count, "checked": checked, "problems": problems}
        show_json(outcome | {"problem_count": found.count, "notes": found.notes} | more)
    elif style is Style.CSV:
        tell(f"{summary}.")
        if problems or not more:
            show(style, ("where", "cause"), problems)
    else:
        print(f"{summary}.", *(printable(str(each)) for each in found.problems), sep="\n")
        print(f"FAILED: {found.count:,} found." if found.count else success)
    if found.count:
        raise typer.Exit(1)


def report_verified(found: Findings, style: Style, *, has_key: bool) -> None:
    """Says OK of no more than what a checkpoint covers."""
    events, until = found.checked["events"], found.proved_until
    if until is None:
        if not found.count:
            found.add("the log", "no checkpoint covers any event, so nothing is proved")
        report(found, style, "")
    assert until
    extent = f"up to event {found.proved}, of {until:%Y-%m-%d %H:%M:%S} UTC"
    verdict = f"OK: nothing was changed, moved or removed. This holds {extent}."
    if found.proved < events:
        verdict = (
            f"OK only {extent}. Not signed yet, and not proved: {span(found.proved + 1, events)}."
        )
    if not has_key:
        verdict += " With no --key, it rests on the log's own word on who signed."
    more = {"proved_events": found.proved, "proved_until": until.isoformat()}
    report(found, style, verdict, **more if style is Style.JSON else {})

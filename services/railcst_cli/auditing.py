"""What the audit commands read, whom they trust, and how they report."""

from collections.abc import AsyncIterator, Sequence
from contextlib import aclosing, asynccontextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import typer

from railcst.audit.checkpoints import Checkpoint, PublicKey, Signer
from railcst.audit.findings import Findings
from railcst.audit.records import Records, from_database, from_file
from railcst.formats import File
from railcst.formats.errors import BadValueError
from railcst.formats.output import printable

from .errors import UsageError
from .local import operate
from .options import Place, Style
from .output import say, show, show_json

_NAMES = {
    "return": "returns",
    "accidents": "accident records",
    "draft": "drafts",
    "accident-request": "accident requests",
    "edition": "editions",
    "targets": "target decisions",
    "case": "case changes",
    "notice": "notices",
    "key": "keys",
}


@asynccontextmanager
async def opened(place: Place, log: Path | None) -> AsyncIterator[tuple[Records, Path | None]]:
    """The records, and the signing key's file where it is at hand."""
    if log:
        yield from_file(log), None
        return
    async with operate(place) as context, aclosing(from_database(context.log.pool)) as records:
        key_file = context.settings.signing_key_file
        yield records, key_file if key_file and key_file.exists() else None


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
        say(f"note: {note}")
    problems = [asdict(each) for each in found.problems]
    if style is Style.JSON:
        outcome = {"ok": not found.count, "checked": checked, "problems": problems}
        show_json(outcome | {"problem_count": found.count, "notes": found.notes} | more)
    elif style is Style.CSV:
        say(f"{summary}.")
        if problems or not more:
            show(style, ("where", "cause"), problems)
    else:
        print(f"{summary}.", *(printable(str(each)) for each in found.problems), sep="\n")
        print(f"FAILED: {found.count:,} found." if found.count else success)
    if found.count:
        raise typer.Exit(1)

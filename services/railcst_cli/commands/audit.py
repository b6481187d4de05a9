"""Checking, comparing and recovering the log."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from railcst.formats.output import printable

from ..errors import UsageError
from ..help import group
from ..options import Choices, Edition, Format, LocalLog, Output, Stack, Style, command
from ..output import before_and_after, show, tell, writing
from ..steps import address, ask, save
from .explain import subject_path

app = group("Verify, replay, compare, export and restore the log.")
Log = Annotated[Path | None, Option(help="An export, instead of a database.")]
Keys = Annotated[list[str] | None, Option("--key", help="A trusted public key, or its file.")]
_MOMENT = "A log position, a time, or edition:N."


@command(app)
async def verify(
    place: LocalLog,
    log: Log = None,
    bundle: Annotated[Path | None, Option(help="An evidence bundle, instead of a log.")] = None,
    keys: Keys = None,
    checkpoints: Annotated[
        list[Path] | None, Option("--checkpoint", help="A checkpoint that you kept earlier.")
    ] = None,
    style: Format = Style.TABLE,
) -> None:
    """Check that the log and its files are what was signed. Exit 1 if they are not."""
    from railcst.audit.notary import read_journal
    from railcst.audit.verify import verify as check

    from .. import auditing

    if bundle:
        if log or checkpoints:
            raise UsageError("--bundle goes with --key alone")
        return _verify_bundle(bundle, keys, style)
    kept = [auditing.kept_checkpoint(each) for each in checkpoints or ()]
    async with auditing.opened(place, log) as (records, key_file):
        trusted = auditing.public_keys(keys, key_file)
        if keys and not all(each.is_signed_by(trusted) for each in kept):
            raise UsageError("a --checkpoint is not signed by any --key")
        kept += read_journal(key_file) if key_file else ()
        found = await check(records, trusted, kept, live=not log)
    auditing.report_verified(found, style, has_key=bool(trusted))


def _verify_bundle(path: Path, keys: list[str] | None, style: Style) -> None:
    from pydantic import ValidationError

    from railcst.audit.bundle import Bundle
    from railcst.audit.bundle_check import check_bundle

    from .. import auditing
    from ..wiring import DECIDERS

    if not keys:
        raise UsageError("a bundle proves nothing without --key; railcst audit key prints it")
    try:
        bundle = Bundle.model_validate_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}") from None
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "its text"
        raise UsageError(f"{path} is no evidence bundle: {place}: {first['msg']}") from None
    found, proved = check_bundle(bundle, auditing.public_keys(keys), DECIDERS)
    lacking = len(found.notes) - found.files_read_differently
    lacks = f"\nIt lacks {lacking} of the files that its events name." if lacking else ""
    success = printable("\n  ".join(("OK: the bundle proves", *proved)) + lacks)
    auditing.report(found, style, success, proved=proved)


@command(app)
async def replay(
    place: LocalLog,
    choices: Choices,
    log: Log = None,
    style: Format = Style.TABLE,
    strict: Annotated[
        bool, Option("--strict", help="Also fail on a file that this release reads differently.")
    ] = False,
) -> None:
    """Work every result out again and compare. With readings, list what they would change."""
    from railcst.audit.replay import replay as run

    from .. import auditing
    from ..wiring import DECIDERS

    given = {name: getattr(choices.readings, name) for name in choices.given}
    async with auditing.opened(place, log) as (records, _):
        found, otherwise = await run(records, DECIDERS, given, strict=strict)
    more: dict[str, Any] = {"otherwise": [asdict(each) for each in otherwise]} if given else {}
    verdict = "OK: every result is what the log's inputs give."
    if differing := found.files_read_differently:
        verdict += f" Files that this release reads differently: {differing:,}; see the notes."
    if style is Style.JSON:
        more["files_read_differently"] = differing
    auditing.report(found, style, f"{verdict} Whether the inputs are genuine, verify says.", **more)
    if given and style is not Style.JSON:
        tell(f"Under the other readings, {len(otherwise)} published outcomes would have differed.")
        columns = ("year", "edition", "state", "category", "published", "otherwise")
        show(style, columns, more["otherwise"])


def _cause(origin: Mapping[str, Any]) -> str:
    if origin.get("retracts"):
        return f"the retraction of request {origin['retracts']} by {origin['by']}"
    what = " ".join(origin["files"]) or origin["what"]
    since = " (retracted)" if origin.get("retracted") else ""
    return f"{what} from {origin['by']}, request {origin['request']}{since}"


@command(app)
async def diff(
    before: Annotated[str, Option("--from", help=_MOMENT)],
    where: Stack,
    after: Annotated[str | None, Option("--to", help=f"{_MOMENT} Default: now.")] = None,
    year: int | None = None,
    state: str | None = None,
    style: Format = Style.TABLE,
) -> None:
    """Compare two moments or editions, and name what changed each outcome."""
    found = await ask(where, "/diff", **{"from": before}, to=after, year=year, state=state)
    rows = []
    for each in found:
        causes = dict.fromkeys(map(_cause, each["causes"]))
        rows.append({**before_and_after(each), "changed_by": "; ".join(causes)})
    show(style, ("year", "state", "category", "before", "after", "changed_by"), rows, found)


@command(app)
async def bundle(
    subject: Annotated[
        list[str], Argument(help="STATE YEAR CATEGORY, case ID, receipt ID or publication YEAR.")
    ],
    output: Output,
    where: Stack,
    edition: Edition = None,
) -> None:
    """Write the evidence for one decision, to be checked offline with verify --bundle."""
    families = {"receipt": "/requests", "publication": "/assessments"}
    if subject[0] in families and len(subject) == 2:
        path = address(families[subject[0]], subject[1])
    elif not (path := subject_path(subject) or ""):
        raise UsageError("give STATE YEAR CATEGORY, case ID, receipt ID or publication YEAR")
    content = (await save(where, output, f"{path}/bundle", edition=edition)).content
    tell(f"Wrote {output}, with {len(json.loads(content)['events'])} events.")


@command(app)
async def checkpoint(where: Stack) -> None:
    """Print the latest signed checkpoint. Keep it where the operator cannot reach it."""
    print((await ask(where, "/checkpoint"))["checkpoint"], end="")


@command(app)
async def key(where: Stack) -> None:
    """Print the public key that signs checkpoints."""
    print((await ask(where, "/checkpoint"))["public_key"])


@command(app)
async def watch(
    where: Stack,
    keep: Annotated[Path, Option(help="The folder for the checkpoints.")] = Path(
        "railcst-checkpoints"
    ),
    keys: Keys = None,
    every: Annotated[float, Option(min=0.1, help="Seconds between two looks.")] = 60,
    once: Annotated[bool, Option("--once", help="Look once, as from cron.")] = False,
) -> None:
    """Prove that each new checkpoint extends the last, and keep it. Exit 1 if the log forks."""
    from ..connect import connect
    from ..watching import watch as follow

    if where.as_of:
        raise UsageError("a watch follows the present")
    async with connect(where) as client:
        await follow(client, keep, keys, None if once else every)


@command(app)
async def who(
    where: Stack,
    day: Annotated[str | None, Option("--on", help="Such as 2026-03-31. Default: today.")] = None,
    only: Annotated[str | None, Option("--role", help="Such as agency.")] = None,
    style: Format = Style.TABLE,
) -> None:
    """List who could act on a day, by the log's record of people, tokens and keys."""
    if day and not re.fullmatch(r"\d{4}-\d\d-\d\d", day):
        raise UsageError("--on takes a day such as 2026-03-31")
    found = await ask(where, "/access", on=day, role=only)
    tell("note: whoever can open the database can act in any role, as a local operator")
    columns = ("name", "role", "state", "person", "token", "issued", "expires", "revoked", "key")
    show(style, columns, found)


@command(app)
async def export(
    where: Stack,
    output: Output,
    unsigned: Annotated[bool, Option("--unsigned", help="Do not wait for a checkpoint.")] = False,
) -> None:
    """Write the log, its files and its checkpoints as JSON Lines, up to a signed checkpoint."""
    from ..auditing import export_here
    from ..connect import connect

    if where.as_of:
        raise UsageError("an export is always of the whole log")
    with writing(output) as stream:
        if where.url:
            async with connect(where) as client:
                await client.save("/export?unsigned=true" if unsigned else "/export", stream)
        else:
            await export_here(where, stream, unsigned)
    tell(f"Wrote {output}.")


@command(app)
async def restore(
    place: LocalLog,
    log: Annotated[Path, Option(help="An export.")],
    unsigned: Annotated[bool, Option("--unsigned", help="Also events that nobody signed.")] = False,
) -> None:
    """Restore an export into an empty database. It brings no token or webhook back."""
    from ..restoring import restore_export

    tell(f"Restored {await restore_export(place, log, unsigned):,} events.")


@command(app)
async def rebuild(place: LocalLog) -> None:
    """Rebuild every service's state from the log. No old notice is sent again."""
    from railcst.audit import recovery

    from ..local import operate
    from ..wiring import DECIDERS

    async with operate(place) as context:
        before = await context.log.head()
        await recovery.rebuild(context.log, DECIDERS, context.clock)
        tell(f"Rebuilt from {before:,} events; {await context.log.head() - before} were added.")

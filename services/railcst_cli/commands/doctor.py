"""Finding out what is wrong with a set-up."""

import os
from pathlib import Path

import typer

from ..errors import CommandError
from ..options import DEFAULT_FOLDER, Format, LocalLog, Style, command
from ..output import show

app = typer.Typer()


@command(app)
async def doctor(place: LocalLog, style: Format = Style.TABLE) -> None:
    """Try the servers and the signing key as they are set, and say what to mend."""
    from railcst.logs import configure_logs
    from railcst.settings import Settings
    from railcst.text.secrecy import without_secrets

    from ..doctor.examination import examine
    from ..doctor.findings import Status

    configure_logs("ERROR", Path(os.devnull))  # The libraries would only repeat the findings.
    settings, folder = Settings(), place.data
    if not folder and not settings.database_url and DEFAULT_FOLDER.exists():
        folder = DEFAULT_FOLDER
    found = await examine(settings, folder)
    rows = [
        {"part": each.part, "status": each.status.value, "detail": without_secrets(each.detail)}
        for each in found
    ]
    show(style, ("part", "status", "detail"), rows)
    if wrong := [each.part for each in found if each.status is Status.WRONG]:
        raise CommandError(f"to be mended: {', '.join(wrong)}")

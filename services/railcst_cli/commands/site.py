"""The public site."""

import asyncio
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from railcst.site.addresses import HOME

from ..options import Stack, command
from ..output import tell
from ..site_folder import SiteFolder

if TYPE_CHECKING:
    from ..client import Client

app = typer.Typer()
_AT_ONCE = 2


async def _write(
    client: "Client",
    folder: SiteFolder,
    stamps: Mapping[str, str],
    paths: Sequence[str],
    language: list[str] | None,
) -> None:
    """The pages come last, and the deepest first, so that none links down to a missing file."""
    pages = sorted((p for p in paths if p.endswith(HOME)), key=lambda path: -path.count("/"))
    others = iter([each for each in paths if not each.endswith(HOME)])

    async def copy(some: Iterable[str]) -> None:
        for path in some:
            folder.write(
                path, stamps[path], (await client.fetch(f"/site/{path}", language=language)).content
            )

    tasks = [asyncio.create_task(copy(others)) for _ in range(_AT_ONCE)]
    try:
        await asyncio.gather(*tasks)
        await copy(pages)
    finally:
        for task in tasks:
            task.cancel()
        folder.save()


@command(app)
async def site(
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")],
    where: Stack,
    language: Annotated[
        list[str] | None,
        typer.Option(
            help="Write only this language beside English, such as it. Repeat it for more."
        ),
    ] = None,
) -> None:
    """Write the published editions as a web site of plain files."""
    from ..connect import connect

    folder = SiteFolder(output)
    async with connect(where, "consumer") as client:
        top = await client.get("/site", language=language)
        client.as_of, years = str(top["position"]), top["years"]
        folder.follow(top["history"])
        at_the_top = folder.claim(top["stamps"])
        # The style sheet is there before the first page that needs it.
        homes = [each for each in at_the_top if each.endswith(HOME)]
        first = [each for each in at_the_top if each not in homes]
        await _write(client, folder, top["stamps"], first, language)
        for done, year in enumerate(years, 1):
            stamps = (await client.get("/site", year=year, language=language))["stamps"]
            paths = folder.claim(stamps)
            tell(f"{year} ({done} of {len(years)}): {len(paths)} of {len(stamps)} files to write")
            await _write(client, folder, stamps, paths, language)
        await _write(client, folder, top["stamps"], homes, language)
    if not years:
        tell("note: no edition is published yet, and the site says so")
    if left := folder.left_over():
        tell(
            f"warning: {len(left)} files of an earlier run, such as {left[0]}, are not part of "
            "this site. They were left as they are."
        )
    tell(f"Wrote the site. Open {output / HOME}.")

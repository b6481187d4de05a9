"""Eurostat's dissemination API."""

import gzip
from pathlib import Path

import httpx

from railcst.formats import File, read_files
from railcst.formats.limits import MEGABYTE, MOST_BYTES

from .errors import CommandError, UsageError
from .output import say, writing

EUROSTAT = "https://ec.europa.eu/eurostat/api/dissemination"
NEEDED = (
    *("tran_sf_railvi", "tran_sf_railac", "rail_pa_total"),
    *("rail_tf_traveh", "rail_tf_passmov", "rail_if_tracks"),
)
ANNEX_H = ("rail_ac_catvict", "rail_ac_catnmbr")


def _fetch(http: httpx.Client, name: str) -> File:
    content, query = bytearray(), {"format": "SDMX-CSV", "compressed": "true"}
    try:
        with http.stream("GET", f"/sdmx/2.1/data/{name}", params=query) as response:
            if not response.is_success:
                raise CommandError(f"{name}: the server answered {response.status_code}")
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > MOST_BYTES:
                    raise CommandError(f"{name}: larger than {MOST_BYTES // MEGABYTE} MB")
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise CommandError(f"{name}: no answer from {http.base_url}: {error!r}") from None
    if content.lstrip().startswith(b"<"):
        raise CommandError(
            f"{name}: the server sent a message in place of the data; try again later"
        )
    packed = bytes(content) if content.startswith(b"\x1f\x8b") else gzip.compress(content, mtime=0)
    return File(f"{name}.csv.gz", packed)


def fetch_data_sets(folder: Path, annex_h: bool, base_url: str | None) -> list[Path]:
    """All of them or none, so that a folder never mixes two days' downloads."""
    files = []
    with httpx.Client(base_url=base_url or EUROSTAT, timeout=60, follow_redirects=True) as http:
        for name in (*NEEDED, *ANNEX_H * annex_h):
            say(f"Fetching {name} ...")
            files.append(_fetch(http, name))
            read_files(files[-1:])
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"{folder} cannot be created: {error.strerror}") from None
    for file in files:
        with writing(folder / file.name) as stream:
            stream.write(file.content)
    return [folder / file.name for file in files]

"""Eurostat's dissemination API."""

import gzip
import html
import re
import time
from pathlib import Path

import httpx

from railcst.formats import File, read_files
from railcst.formats.limits import MEGABYTE, MOST_BYTES

from .errors import CommandError, UsageError
from .output import tell, writing

EUROSTAT = "https://ec.europa.eu/eurostat/api/dissemination"
NEEDED = (
    *("tran_sf_railvi", "tran_sf_railac", "rail_pa_total"),
    *("rail_tf_traveh", "rail_tf_passmov", "rail_if_tracks"),
)
_PATIENCE = 1800
ANNEX_H = ("rail_ac_catvict", "rail_ac_catnmbr")


def _reason(message: bytes) -> str:
    """Eurostat's own words for a refusal: the text of an XML fault, or the label of a JSON one."""
    text = message[:10_000].decode(errors="replace")
    found = re.search(r'<(?:\w+:)?faultstring[^>]*>([^<]+)|"label"\s*:\s*"((?:\\.|[^"])+)"', text)
    if not found:
        return ""
    words = html.unescape(found[1]) if found[1] else found[2].replace('\\"', '"')
    return " ".join(words.split())[:500]


def _get(http: httpx.Client, name: str, path: str, **query: str) -> bytes:
    content = bytearray()
    try:
        with http.stream("GET", path, params=query) as response:
            if not response.is_success:
                refusal = f"{name}: the server answered {response.status_code}"
                reason = _reason(next(response.iter_bytes(10_000), b""))
                raise CommandError(f"{refusal}: {reason}" if reason else refusal)
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > MOST_BYTES:
                    raise CommandError(f"{name}: larger than {MOST_BYTES // MEGABYTE} MB")
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise CommandError(f"{name}: no answer from {http.base_url}: {error!r}") from None
    return bytes(content)


def _element(message: bytes, name: str) -> str | None:
    found = re.search(
        rf"<(?:\w+:)?{name}>\s*([\w-]+)\s*<", message[:10_000].decode(errors="replace")
    )
    return found[1] if found else None


def _when_ready(http: httpx.Client, name: str, job: str) -> bytes:
    """For a large data set, Eurostat answers with a job that it has queued."""
    tell(f"Eurostat is preparing {name}; waiting ...")
    deadline, pause = time.monotonic() + _PATIENCE, 0.2
    while True:
        status = _element(_get(http, name, f"/1.0/async/status/{job}"), "status")
        if status == "AVAILABLE":
            return _get(http, name, f"/1.0/async/data/{job}")
        if status not in ("SUBMITTED", "PROCESSING") or time.monotonic() > deadline:
            raise CommandError(f"{name}: Eurostat's job is {status or 'unknown'}; try again later")
        pause = min(2 * pause, 15)
        time.sleep(pause)


def _fetch(http: httpx.Client, name: str) -> File:
    content = _get(http, name, f"/sdmx/2.1/data/{name}", format="SDMX-CSV", compressed="true")
    if b"queued>" in content[:10_000] and (job := _element(content, "id")):
        content = _when_ready(http, name, job)
    if content.lstrip().startswith((b"<", b"{")):
        refusal = f"{name}: the server sent a message in place of the data"
        reason = _reason(content)
        raise CommandError(f"{refusal}: {reason}" if reason else f"{refusal}; try again later")
    packed = content if content.startswith(b"\x1f\x8b") else gzip.compress(content, mtime=0)
    return File(f"{name}.csv.gz", packed)


def fetch_data_sets(folder: Path, annex_h: bool, base_url: str | None) -> list[Path]:
    """All of them or none, so that a folder never mixes two days' downloads."""
    files = []
    with httpx.Client(base_url=base_url or EUROSTAT, timeout=60, follow_redirects=True) as http:
        for name in (*NEEDED, *ANNEX_H) if annex_h else NEEDED:
            tell(f"Fetching {name} ...")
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

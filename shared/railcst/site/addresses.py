"""Where each file of the site is. People cite these paths, so none may ever change.

Every link is relative, and no name at the top has two letters. So a translation is the same
tree under its language's code, such as `it/2026/index.html`.
"""

import posixpath
import re

from railcst.text.language import ENGLISH, languages

HOME, CHECK = "index.html", "check.html"
STYLE, VERIFIER, KEY, CHECKPOINT = "site.css", "verify.py", "key.txt", "checkpoint.txt"
RESULTS, PROOF, BRIEF = "results.csv", "proof.json", "brief.pdf"

_PATH = re.compile(r"([\w-]+/)*[\w-][\w.-]*", re.ASCII)
_OF_A_YEAR = re.compile(r"([0-9]{4})/")


def folder(year: int, edition: int | None = None, state: str | None = None) -> str:
    """Without an edition, it is the folder that follows the edition in force."""
    parts = (year, f"edition-{edition}" if edition else None, state)
    return "".join(f"{each}/" for each in parts if each)


def page(year: int, edition: int | None = None, state: str | None = None) -> str:
    # With the file's name, since a browser shows a list for a folder on a disk.
    return folder(year, edition, state) + HOME


def in_language(path: str, language: str) -> str:
    return path if language == ENGLISH else f"{language}/{path}"


def split_language(address: str) -> tuple[str, str]:
    """Its language, and the path within that language's tree."""
    first, slash, rest = address.partition("/")
    return (
        (first, rest) if slash and first != ENGLISH and first in languages() else (ENGLISH, address)
    )


def is_page(path: str) -> bool:
    return posixpath.basename(path) in (HOME, CHECK)


def is_in_every_language(path: str) -> bool:
    return is_page(path) or path.endswith(".svg")


def relative(here: str, target: str) -> str:
    return posixpath.relpath(f"/{target}", f"/{posixpath.dirname(here)}")


def year_of(path: str) -> int | None:
    """None for a file at the top."""
    match = _OF_A_YEAR.match(path)
    return int(match[1]) if match else None


def is_plain(path: str) -> bool:
    """Whether it stays inside the site, and names no hidden file."""
    return bool(_PATH.fullmatch(path))

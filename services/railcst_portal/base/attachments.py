"""A step's files, as the log will know them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from railcst.eventlog.log import sha256
from railcst.events import FileRef, Request, RequestWithFiles
from railcst.formats import File, ReadOptions
from railcst.formats.limits import MOST_FILES
from railcst.formats.model import is_named
from railcst.formats.output import printable
from railcst.text import say

from .characters import check_characters
from .problems import ProblemError


def _without_folder(path: str) -> str:
    """A folder's path can name a person, and the log keeps a name for ever."""
    return printable(re.split(r"[/\\]", path)[-1])[-255:] or "file"


def _names(files: Sequence[File]) -> list[str]:
    """Files of one name from different folders are numbered."""
    names: list[str] = []
    for file in files:
        name = _without_folder(file.name)
        plain, number = PurePath(name), 1
        while name in names:
            number += 1
            name = f"{plain.stem} ({number}){plain.suffix}"
        names.append(name)
    return names


def _renamed(options: ReadOptions, files: Sequence[File], names: Sequence[str]) -> ReadOptions:
    def meant(wanted: str) -> list[str]:
        found = [new for f, new in zip(files, names, strict=True) if is_named(f.name, wanted)]
        # The reader refuses a name that is none of the files, so it must stay none of them.
        unknown = _without_folder(wanted)
        return found or [f"{unknown} (of another folder)" if unknown in names else unknown]

    return replace(
        options,
        prefer=tuple(name for each in options.prefer for name in meant(each)),
        file_sources={n: s for each, s in options.file_sources.items() for n in meant(each)},
    )


def by_hash(files: Sequence[File]) -> dict[str, bytes]:
    """As a decider gets them."""
    return {sha256(each.content): each.content for each in files}


def with_files(step: Request, files: Sequence[File]) -> Request:
    """Every new step passes here, whichever way it came."""
    check_characters([*step.model_dump().items(), ("files", [each.name for each in files])])
    if not isinstance(step, RequestWithFiles):
        if files:
            raise ProblemError(422, say("portal.takes_no_files"))
        return step
    if step.files:
        raise ProblemError(422, say("portal.files_not_as_parts"))
    if len(files) > MOST_FILES:
        raise ProblemError(422, say("portal.too_many_files", most=MOST_FILES))
    names = _names(files)
    references = tuple(
        FileRef(name=name, sha256=sha256(file.content), size=len(file.content))
        for name, file in zip(names, files, strict=True)
    )
    update: dict[str, object] = {"files": references}
    if isinstance(options := getattr(step, "options", None), ReadOptions):
        update["options"] = _renamed(options, files, names)
    return step.model_copy(update=update)

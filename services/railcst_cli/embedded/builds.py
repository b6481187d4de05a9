"""Which PostgreSQL runs a folder: the machine's own if it fits, or else conda-forge's."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from glob import glob
from pathlib import Path
from typing import Any

from railcst.settings import Settings

from ..errors import CommandError, UsageError
from . import conda

OLDEST = 16
_USUAL_FOLDERS = (
    "/usr/lib/postgresql/*/bin",  # Debian and Ubuntu
    "/usr/pgsql-*/bin",  # PostgreSQL's own packages for Red Hat
    "/opt/homebrew/opt/postgresql*/bin",
    "/usr/local/opt/postgresql*/bin",
    "/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",
)


@dataclass(frozen=True)
class Build:
    programs: Path
    major: int
    name: str

    def fits(self, major: int | None) -> bool:
        """Only its own major version reads a folder. None stands for a new folder."""
        return self.major == major if major else self.major >= OLDEST


def _output(program: str | Path, option: str, identity: dict[str, Any]) -> str:
    """Empty if it does not run."""
    try:
        printed: str = subprocess.check_output(
            [program, option],
            cwd="/",
            env={"PATH": os.defpath, "LC_ALL": "C"},
            stderr=subprocess.DEVNULL,
            text=True,
            timeout=30,
            **identity,
        )
        return printed.strip()
    except (OSError, subprocess.SubprocessError):
        return ""


def _build_in(programs: Path, identity: dict[str, Any]) -> Build | None:
    if not os.path.exists(programs / "initdb"):
        return None
    version = _output(programs / "postgres", "--version", identity)
    if found := re.search(r"\(PostgreSQL\) (\d+)", version):
        return Build(programs, int(found[1]), f"{version} in {programs}")
    return None


def _folders_of_this_machine() -> Iterator[Path]:
    if on_path := shutil.which("postgres"):
        yield Path(on_path).resolve().parent
    pg_config = shutil.which("pg_config")
    if pg_config and (named := _output(pg_config, "--bindir", {})):
        yield Path(named)
    for pattern in _USUAL_FOLDERS:
        yield from map(Path, sorted(glob(pattern), reverse=True))


async def find_build(major: int | None, identity: dict[str, Any]) -> Build:
    """`identity` names the user who will run it, in the terms of `subprocess`."""
    wanted = f"PostgreSQL {major}" if major else f"PostgreSQL {OLDEST} or later"
    user = "the user who runs PostgreSQL in place of root" if identity else "this user"
    if chosen := Settings().postgres_bin:
        build = _build_in(chosen.absolute(), identity)
        if build is None:
            raise UsageError(
                f"RAILCST_POSTGRES_BIN: {chosen} holds no postgres and initdb that {user} can run"
            )
        if not build.fits(major):
            raise UsageError(
                f"RAILCST_POSTGRES_BIN: {chosen} holds PostgreSQL {build.major}, "
                f"but this data folder needs {wanted}"
            )
        return build
    for programs in _folders_of_this_machine():
        build = _build_in(programs, identity)
        if build and build.fits(major):
            return build
    remedy = f"You can also install {wanted}, and name its programs in RAILCST_POSTGRES_BIN"
    try:
        programs = await conda.installed(f"postgresql={major or OLDEST}")
    except conda.InstallError as error:
        raise CommandError(f"this machine has no {wanted}, and {error}.\n{remedy}.") from None
    if build := _build_in(programs, identity):
        return build
    raise CommandError(
        f"{user} cannot run the PostgreSQL in {programs}. "
        f"Delete {programs.parent} to have it installed again.\n{remedy}."
    )

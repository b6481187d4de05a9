"""Programs from conda-forge, each installed once into the user's cache."""

import asyncio
import fcntl
import os
import re
import shutil
import stat
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from ..errors import CommandError
from ..output import tell
from .server import package_folder

_CHANNEL = "conda-forge"


class InstallError(CommandError):
    pass


def _open_to_all(path: Path) -> bool:
    return all(
        each.stat().st_mode & stat.S_IXOTH for each in (path, *path.parents) if each.exists()
    )


def cache_folder() -> Path:
    chosen = Path(os.environ.get("XDG_CACHE_HOME", ""))
    if os.geteuid():
        return (chosen if chosen.is_absolute() else Path.home() / ".cache") / "railcst"
    # Root runs PostgreSQL as another user, who cannot enter root's home.
    if chosen.is_absolute() and _open_to_all(chosen):
        return chosen / "railcst"
    return Path("/var/cache/railcst")


@asynccontextmanager
async def _changing(cache: Path) -> AsyncIterator[None]:
    """One process at a time. What it writes, other users can read."""
    mask = os.umask(0o022)
    try:
        cache.mkdir(parents=True, exist_ok=True)
        with (cache / "lock").open("a") as lock:
            while True:
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                except BlockingIOError:
                    await asyncio.sleep(0.1)
            yield
    finally:
        os.umask(mask)


async def _install(package: str, prefix: Path, was_moved: bool) -> None:
    import rattler

    cache = prefix.parent
    config = rattler.Config.load_from_default_locations("railcst")
    client = rattler.Client.from_config(config)
    records: list[rattler.RepoDataRecord]
    if was_moved:  # Its packages came with it, so this needs no network.
        records = [rattler.PrefixRecord.from_path(p) for p in prefix.glob("conda-meta/*.json")]
    else:
        mirror = os.environ.get("CONDA_CHANNEL_ALIAS")
        channels = rattler.ChannelConfig(mirror.rstrip("/") + "/") if mirror else None
        records = await rattler.solve(
            [rattler.Channel(_CHANNEL, channels)],
            [package],
            gateway=rattler.Gateway.from_config(config, cache / "index", client),
            virtual_packages=rattler.VirtualPackage.detect(),
        )
        megabytes = sum(each.size or 0 for each in records) / 1e6
        tell(f"Fetching {len(records)} packages, {megabytes:.0f} MB ...")
    shutil.rmtree(prefix, ignore_errors=True)
    await rattler.install(
        records, prefix, cache / "packages", client=client, show_progress=os.isatty(2)
    )


def _is_whole(prefix: Path) -> bool:
    """The programs hold their own path, so a copy in another place does not count."""
    mark = prefix / "installed-at"
    return mark.exists() and mark.read_text() == str(prefix.resolve())


async def installed(package: str) -> Path:
    """The folder of the programs of `package`, which is given as `name` or `name=version`."""
    prefix = cache_folder() / re.sub(r"[^\w.]+", "-", package)
    mark = prefix / "installed-at"
    try:
        if not _is_whole(prefix):
            package_folder("rattler")
            async with _changing(prefix.parent):
                if not _is_whole(prefix):
                    tell(f"Installing {package} from {_CHANNEL} into {prefix}, only this once ...")
                    await _install(package, prefix, was_moved=mark.exists())
                    mark.write_text(str(prefix.resolve()))
    except CommandError:
        raise
    except Exception as error:  # Rattler's errors have no common base.
        # A mirror's address may hold a password or a token.
        cause = re.sub(r"(?<=://)[^/\s]*@|(?<=/t/)[^/\s]+", "", " ".join(str(error).split()))
        raise InstallError(
            f"{package} could not be installed from {_CHANNEL} into {prefix}: {cause}. "
            "This needs the network once, or a mirror named in CONDA_CHANNEL_ALIAS"
        ) from None
    return prefix / "bin"

"""What the commands that take a step or ask a question have in common."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from railcst.formats import File

from .options import Stack, StepOptions, Style
from .output import show_receipt, writing

if TYPE_CHECKING:
    from httpx import Response


async def take_step(
    where: StepOptions,
    style: Style,
    role: str,
    path: str,
    step: Mapping[str, Any],
    files: Sequence[Path | File] = (),
) -> None:
    """`role` is the one that the local operator takes unless --as says otherwise."""
    from .connect import connect

    loaded = [each if isinstance(each, File) else File.load(each) for each in files]
    query = {"dry_run": where.dry_run or None, "expect_effects": where.expect_effects}
    async with connect(where, role, writes=not where.dry_run, dry_run=where.dry_run) as client:
        receipt = await client.send(path, step, loaded, query)
    show_receipt(style, ("id", "position", "status", "detail"), receipt)


async def author_role(where: Stack, request: str) -> str:
    """The role that took a step. It is looked up only for a local operator without --as."""
    if where.url or where.role:
        return "agency"
    actor = (await ask(where, "/requests", request))["actor"]
    return ":".join(filter(None, (actor["role"], actor["state"])))


async def approving_role(where: Stack, request: str) -> str:
    return "commission" if await author_role(where, request) == "commission" else "agency"


async def call(
    where: Stack, role: str, method: str, path: str, body: object = None, *, writes: bool = False
) -> Any:
    """A call to the API that is no step of the procedure, and so has no receipt."""
    from .connect import connect

    async with connect(where, role, writes=writes) as client:
        response = await client.call(method, path, json=body)
    return response.json() if response.content else None


async def ask(where: Stack, path: str, *parts: object, **query: Any) -> Any:
    from .connect import connect

    async with connect(where) as client:
        return await client.get(address(path, *parts), **query)


async def save(where: Stack, output: Path, path: str, **query: Any) -> "Response":
    from .connect import connect

    async with connect(where) as client:
        response = await client.fetch(path, **query)
    with writing(output) as stream:
        stream.write(response.content)
    return response


def address(path: str, *parts: object) -> str:
    return "/".join((path, *(quote(str(part), safe="", errors="replace") for part in parts)))

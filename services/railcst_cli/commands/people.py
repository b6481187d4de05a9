"""Who may act in which role."""

from typing import Annotated

from typer import Argument, Option

from ..help import group
from ..options import Format, Stack, Style, command
from ..output import show, tell
from ..steps import address, call

app = group("Add, list and remove the people who sign in and get mail.")
_COLUMNS = ("id", "name", "role", "state", "email", "has_signed_in")


@command(app)
async def add(
    email: Annotated[str, Option(help="The address that their institution's sign-in knows.")],
    name: Annotated[str, Option(help="As the log will name them, for ever.")],
    given: Annotated[
        str,
        Option("--role", help="authority, agency, commission, auditor, consumer or administrator."),
    ],
    where: Stack,
    state: Annotated[str | None, Option(help="An authority's state.")] = None,
    style: Format = Style.TABLE,
) -> None:
    """Let a person sign in, act in a role and get its mail."""
    person = {"email": email, "name": name, "role": given, "state": state}
    added = await call(where, "administrator", "POST", "/people", person, writes=True)
    show(style, _COLUMNS, [added], added)


@command(app, "list")
async def list_people(where: Stack, style: Format = Style.TABLE) -> None:
    """List them."""
    from ..connect import connect

    async with connect(where, "administrator") as client:
        show(style, _COLUMNS, await client.get("/people"))


@command(app)
async def remove(
    person: Annotated[str, Argument(help="Their id or address.")], where: Stack
) -> None:
    """End a person's sessions and tokens, and erase their address."""
    await call(where, "administrator", "DELETE", address("/people", person))
    tell(f"{person} is removed.")

"""Who may act in which role."""

from typing import Annotated
from urllib.parse import urlencode

from typer import Argument, Option

from ..errors import UsageError
from ..help import group
from ..options import DEFAULT_FOLDER, Format, Stack, Style, command
from ..output import show, tell
from ..steps import address, call

app = group("Add, invite, list and remove the people who sign in and get mail.")
_COLUMNS = ("id", "name", "role", "state", "email", "has_signed_in", "language")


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
    known: Annotated[
        str | None, Option("--id", help="After a restore: which of several namesakes this is.")
    ] = None,
    language: Annotated[
        str | None, Option(help="Of an authority's or a consumer's mail, such as it. Else English.")
    ] = None,
    style: Format = Style.TABLE,
) -> None:
    """Let a person sign in, act in a role and get its mail."""
    person = {"email": email, "name": name, "role": given, "state": state}
    if known:
        person["id"] = known
    if language is not None:
        person["language"] = language
    added = await call(where, "administrator", "POST", "/people", person, writes=True)
    show(style, _COLUMNS, [added], added)
    if style is Style.TABLE:
        tell(f"note: no invitation is sent. For one, run: railcst people invite {added['id']}")


def _check_portal_is_known(where: Stack) -> None:
    """A stopped folder does not say at which address it will run next."""
    from railcst.settings import Settings

    from .. import operator_socket

    if where.url:
        return
    settings, folder = Settings(), where.data or DEFAULT_FOLDER
    by_database = where.data is None and settings.database_url
    if not (by_database or settings.public_url or operator_socket.is_open(folder)):
        raise UsageError(
            f"the link needs the portal's address, and no stack answers in {folder}. "
            "Start it with railcst up, or set RAILCST_PUBLIC_URL"
        )


@command(app)
async def invite(
    person: Annotated[str, Argument(help="Their address or id.")],
    where: Stack,
    hand_over: Annotated[
        bool, Option("--hand-over", help="Print the link, and do not mail it.")
    ] = False,
    style: Format = Style.TABLE,
) -> None:
    """Make a link that works once. Whoever signs in with it becomes this listed person."""
    _check_portal_is_known(where)
    path = address("/people", person, "invitation") + ("?hand_over=true" if hand_over else "")
    made = await call(where, "administrator", "POST", path, writes=True)
    invited, until = made["person"], f"{made['expires'][:16].replace('T', ' ')} UTC"
    if made["link"]:
        tell(f"Give this link only to {invited['name']}. It works once, until {until}.")
    else:
        tell(f"The link goes to {invited['email']} by mail. It works once, until {until}.")
    if style is not Style.TABLE:
        show(style, ("id", "name", "email", "expires", "link"), [invited | made], made)
    elif made["link"]:
        print(made["link"])


@command(app, "language")
async def set_language(
    person: Annotated[str, Argument(help="Their address or id.")],
    language: Annotated[str, Argument(help="A code such as it, or none.")],
    where: Stack,
    style: Format = Style.TABLE,
) -> None:
    """Change the language of a person's mail and pages."""
    choice = {"language": None if language == "none" else language}
    path = address("/people", person, "language")
    changed = await call(where, "administrator", "PUT", path, choice, writes=True)
    show(style, _COLUMNS, [changed], changed)


@command(app, "list")
async def list_people(where: Stack, style: Format = Style.TABLE) -> None:
    """List them."""
    from ..connect import connect

    async with connect(where, "administrator") as client:
        show(style, _COLUMNS, await client.get("/people"))


@command(app)
async def remove(
    person: Annotated[str, Argument(help="Their id or address.")],
    where: Stack,
    keys_to: Annotated[
        str | None,
        Option(help="Hand their Kafka keys to this listed person of their state: id or address."),
    ] = None,
) -> None:
    """End a person's sessions, tokens and Kafka keys, and erase their address."""
    query = {"receipt": "true"} | ({"keys_to": keys_to} if keys_to else {})
    path = f"{address('/people', person)}?{urlencode(query)}"
    keys = await call(where, "administrator", "DELETE", path, writes=True)
    tell(f"{person} is removed.")
    if keys:
        tell(f"note: {keys['detail']}")

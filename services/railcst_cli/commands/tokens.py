"""Tokens, as whoever owns the database issues them. A person's own are in the console."""

from dataclasses import asdict
from datetime import timedelta
from typing import Annotated

from typer import Option

from ..errors import UsageError
from ..help import group
from ..options import Format, LocalLog, Style, command
from ..output import show, tell

app = group("Issue, list and revoke access tokens.")


@command(app)
async def create(
    place: LocalLog,
    role: Annotated[
        str | None,
        Option(help="authority, agency, commission, auditor, consumer or administrator."),
    ] = None,
    person: Annotated[
        str | None, Option(help="Instead of a role: a listed person's id or address.")
    ] = None,
    state: Annotated[str | None, Option(help="An authority's state.")] = None,
    name: Annotated[str | None, Option(help="The holder, as the log will name them.")] = None,
    days: Annotated[float, Option(min=0, max=3650, help="How long it lasts.")] = 90,
    style: Format = Style.TABLE,
) -> None:
    """Issue a token. Its secret is shown this once."""
    from railcst.access import people, tokens
    from railcst.events import Actor, Role
    from railcst.formats.countries import read_state

    from ..local import local_actor, operate

    if person and (role or state or name):
        raise UsageError("--person goes without --role, --state and --name")
    if not person and role not in list(Role):
        raise UsageError(f"--role takes {', '.join(Role)}")
    state = read_state(state) if state else None
    async with operate(place, create=not person) as context:
        pool, expires = context.log.pool, context.clock() + timedelta(days)
        listed = await people.find(pool, person) if person else None
        if person and not listed:
            raise UsageError(f"{person!r} is not listed; see railcst people list")
        actor = (
            listed.actor
            if listed
            else Actor(name or f"{role} {state or ''}".strip(), Role(role or ""), state)
        )
        token_id, secret = await tokens.issue(
            pool,
            actor,
            expires,
            by=local_actor("administrator"),
            person=listed.id if listed else None,
        )
    row = {
        "id": token_id,
        "token": secret,
        "name": actor.name,
        "role": actor.role,
        "state": actor.state,
        "expires": expires.isoformat(),
    }
    if style is Style.TABLE:
        tell(f"Token {token_id} for {actor}, until {expires:%Y-%m-%d %H:%M} UTC:")
        print(secret)
    else:
        show(style, list(row), [row], row)


@command(app, "list")
async def list_tokens(place: LocalLog, style: Format = Style.TABLE) -> None:
    """List tokens, without their secrets."""
    from railcst.access import tokens

    from ..local import operate

    async with operate(place) as context:
        rows = [asdict(each) for each in await tokens.list_tokens(context.log.pool)]
    show(style, ("id", "name", "role", "state", "expires", "revoked"), rows)


@command(app)
async def revoke(token_id: str, place: LocalLog) -> None:
    """Revoke a token, with its sessions and webhooks."""
    from railcst.access import tokens

    from ..local import local_actor, operate

    async with operate(place) as context:
        if not await tokens.revoke(
            context.log.pool, token_id, context.clock(), local_actor("administrator")
        ):
            raise UsageError(f"there is no token with the id {token_id!r}")
    tell(f"Token {token_id} is revoked.")

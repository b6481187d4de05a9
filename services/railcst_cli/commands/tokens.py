"""Tokens are issued by whoever owns the database, never over the API."""

from dataclasses import asdict
from datetime import timedelta
from typing import Annotated

from typer import Option

from ..errors import UsageError
from ..options import Format, Place, Style, command, group
from ..output import say, show

app = group("Issue, list and revoke access tokens.")


@command(app)
async def create(
    place: Place,
    role: Annotated[str, Option(help="authority, agency, commission, auditor or consumer.")],
    state: Annotated[str | None, Option(help="An authority's state.")] = None,
    name: Annotated[str | None, Option(help="The holder, as the log will name them.")] = None,
    days: Annotated[float, Option(min=0, max=3650, help="How long it lasts.")] = 90,
    style: Format = Style.TABLE,
) -> None:
    """Issue a token. Its secret is shown this once."""
    from railcst.access import tokens
    from railcst.events import Actor, Role
    from railcst.formats.countries import read_state

    from ..local import local_actor, operate

    if role not in list(Role):
        raise UsageError(f"--role takes {', '.join(Role)}")
    state = read_state(state) if state else None
    actor = Actor(name or f"{role} {state or ''}".strip(), Role(role), state)
    async with operate(place, create=True) as context:
        try:
            expires = context.clock() + timedelta(days)
            token_id, secret = await tokens.issue(
                context.log.pool, actor, expires, by=local_actor("agency")
            )
        except ValueError as error:
            raise UsageError(str(error)) from None
    row = {
        "id": token_id,
        "token": secret,
        "name": actor.name,
        "role": role,
        "state": state,
        "expires": expires.isoformat(),
    }
    if style is Style.TABLE:
        say(f"Token {token_id} for {actor}, until {expires:%Y-%m-%d %H:%M} UTC:")
        print(secret)
    else:
        show(style, list(row), [row], row)


@command(app, "list")
async def list_tokens(place: Place, style: Format = Style.TABLE) -> None:
    """List tokens, without their secrets."""
    from railcst.access import tokens

    from ..local import operate

    async with operate(place) as context:
        rows = [asdict(each) for each in await tokens.list_tokens(context.log.pool)]
    show(style, ("id", "name", "role", "state", "expires", "revoked"), rows)


@command(app)
async def revoke(token_id: str, place: Place) -> None:
    """Revoke a token, with its sessions and webhooks."""
    from railcst.access import tokens

    from ..local import local_actor, operate

    async with operate(place) as context:
        if not await tokens.revoke(
            context.log.pool, token_id, context.clock(), local_actor("agency")
        ):
            raise UsageError(f"there is no token with the id {token_id!r}")
    say(f"Token {token_id} is revoked.")

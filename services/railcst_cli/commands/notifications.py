"""The feed, and webhooks."""

from typing import Annotated

from typer import Option

from ..help import group
from ..options import Format, Stack, Style, command
from ..output import show, tell
from ..steps import address, ask, call

app = group("Read the feed of notices, and manage webhooks.")
After = Annotated[int | None, Option(help="Start after this log position.")]


@command(app)
async def feed(
    where: Stack, after: After = None, limit: int = 1000, style: Format = Style.TABLE
) -> None:
    """Print notices in the log's order."""
    found = await ask(where, "/notifications", after=after, limit=limit)
    rows = [each | each["event"] | each["event"]["data"] for each in found["notifications"]]
    show(style, ("position", "time", "type", "about", "change", "status", "edition"), rows, found)
    tell(f"To go on from here: --after {found['next']}")


@command(app)
async def subscribe(
    endpoint: str, where: Stack, after: After = None, style: Format = Style.TABLE
) -> None:
    """Register a webhook. Its secret is shown this once."""
    added = await call(where, "consumer", "POST", "/webhooks", {"url": endpoint, "after": after})
    show(style, ("id", "url", "secret"), [added], added)


@command(app)
async def unsubscribe(webhook: str, where: Stack) -> None:
    """Remove a webhook."""
    await call(where, "agency", "DELETE", address("/webhooks", webhook))
    tell(f"Webhook {webhook} is removed.")


@command(app)
async def webhooks(where: Stack, style: Format = Style.TABLE) -> None:
    """List webhooks."""
    columns = ("id", "url", "owner", "active", "position", "failures")
    show(style, columns, await ask(where, "/webhooks"))


@command(app)
async def deliveries(webhook: str, where: Stack, style: Format = Style.TABLE) -> None:
    """Show a webhook's latest attempts."""
    columns = ("time", "position", "attempt", "outcome", "status", "error")
    show(style, columns, await ask(where, "/webhooks", webhook, "deliveries"))

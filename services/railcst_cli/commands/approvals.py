"""Steps that wait for a second person."""

from typing import Annotated

from typer import Argument

from ..options import Format, Reason, Stack, StepOptions, Style, command, group
from ..output import show
from ..steps import ask, take_step

app = group("Approve or send back a step that waits for a second person.")
Waiting = Annotated[str, Argument(help="The id in the step's receipt.")]


async def _role(where: Stack, request: str) -> str:
    """The operator acts in the role that the step waits for."""
    if where.url or where.role:
        return "agency"
    author = (await ask(where, "/requests", request))["actor"]["role"]
    return "commission" if author == "commission" else "agency"


@command(app, "list")
async def list_waiting(where: Stack, style: Format = Style.TABLE) -> None:
    """List the steps that wait."""
    show(
        style,
        ("id", "time", "step", "about", "by", "reason", "waits_for"),
        await ask(where, "/approvals"),
    )


@command(app)
async def approve(request: Waiting, where: StepOptions, style: Format = Style.TABLE) -> None:
    """Approve another person's step. With --dry-run, see what it would do now."""
    step = {"request": request}
    await take_step(where, style, await _role(where, request), "/approvals/approve", step)


@command(app)
async def send_back(
    request: Waiting, reason: Reason, where: StepOptions, style: Format = Style.TABLE
) -> None:
    """Send a step back to its author, or withdraw your own."""
    step = {"request": request, "reason": reason}
    await take_step(where, style, await _role(where, request), "/approvals/send-back", step)

"""Steps that wait for a second person."""

from typing import Annotated

from typer import Argument

from ..help import group
from ..options import Format, Stack, StepOptions, Style, command
from ..output import show
from ..steps import approving_role, ask, take_step

app = group("Approve or send back a step that waits for a second person.")


@command(app, "list")
async def list_waiting(where: Stack, style: Format = Style.TABLE) -> None:
    """List the steps that wait."""
    show(
        style,
        ("id", "time", "step", "about", "by", "reason", "waits_for"),
        await ask(where, "/approvals"),
    )


@command(app)
async def approve(
    request: Annotated[str, Argument(help="The id in the step's receipt.")],
    where: StepOptions,
    style: Format = Style.TABLE,
) -> None:
    """Approve another person's step. With --dry-run, see what it would do now."""
    role = await approving_role(where, request)
    await take_step(where, style, role, "/approvals/approve", {"request": request})

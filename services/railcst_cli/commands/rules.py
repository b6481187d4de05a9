"""The readings and due dates that assessments and cases run under."""

from ..help import group
from ..options import Format, Stack, Style, command
from ..output import show
from ..steps import ask

app = group("Show and change the readings, due dates and approvals.")


@command(app, "show")
async def show_rules(where: Stack, style: Format = Style.TABLE) -> None:
    """Show the rules in force."""
    found = await ask(where, "/rules")
    flat = found["readings"] | {name: value for name, value in found.items() if name != "readings"}
    show(style, ("rule", "value"), [{"rule": k, "value": v} for k, v in flat.items()], found)

"""The readings and due dates that assessments and cases run under."""

from dataclasses import asdict
from typing import Annotated

from typer import Option

from ..options import Choices, Format, Reason, Stack, StepOptions, Style, command, group
from ..output import show
from ..steps import ask, take_step

app = group("Show and change the readings, due dates and approvals.")
Days = Annotated[int | None, Option(help="Days until it is due.")]


@command(app, "show")
async def show_rules(where: Stack, style: Format = Style.TABLE) -> None:
    """Show the rules in force."""
    found = await ask(where, "/rules")
    flat = found["readings"] | {name: value for name, value in found.items() if name != "readings"}
    show(style, ("rule", "value"), [{"rule": k, "value": v} for k, v in flat.items()], found)


@command(app, "set")
async def set_rules(
    reason: Reason,
    where: StepOptions,
    choices: Choices,
    report_days: Days = None,
    plan_days: Days = None,
    opinion_days: Days = None,
    cases_for_non_members: Annotated[bool | None, Option(help="Open cases for them too.")] = None,
    private_request_notices: Annotated[
        bool | None, Option(help="Keep notices of requests for accident details from consumers.")
    ] = None,
    approve_publication: Annotated[
        bool | None, Option(help="By a second person of the Agency.")
    ] = None,
    approve_adoption: Annotated[
        bool | None, Option(help="By a second person of the Commission.")
    ] = None,
    approve_corrections: Annotated[
        bool | None, Option(help="By the Agency, if a published edition used the year.")
    ] = None,
    style: Format = Style.TABLE,
) -> None:
    """Agency: change rules. Drafts follow; editions keep the rules that they had."""
    step = {
        "reason": reason,
        "report_days": report_days,
        "plan_days": plan_days,
        "opinion_days": opinion_days,
        "cases_for_non_members": cases_for_non_members,
        "private_request_notices": private_request_notices,
        "approve_publication": approve_publication,
        "approve_adoption": approve_adoption,
        "approve_corrections": approve_corrections,
    }
    await take_step(where, style, "agency", "/rules", step | asdict(choices))

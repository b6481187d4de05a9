"""Article 5 cases."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from ..errors import UsageError
from ..options import Format, Reason, Stack, StepOptions, Style, command, group
from ..output import show
from ..steps import ask, take_step

app = group("Follow Article 5 cases.")
Documents = Annotated[list[Path] | None, Option("--document", help="A file to attach.")]


def show_cases(style: Style, cases: Sequence[Any]) -> None:
    rows = [
        case
        | {"awaited": ", ".join(f"{item} by {due}" for item, due in case["awaited"].items())}
        | {"overdue": ", ".join(case["overdue"])}
        for case in cases
    ]
    columns = ("id", "action", "status", "provisional", "awaited", "overdue")
    more = ("state", "year", "category", "outcome", "edition") * (style is Style.CSV)
    show(style, (*columns, *more), rows, cases)


@command(app, "list")
async def list_cases(
    where: Stack, state: str | None = None, year: int | None = None, style: Format = Style.TABLE
) -> None:
    """List cases, with what each still awaits."""
    show_cases(style, await ask(where, "/cases", state=state, year=year))


@command(app, "show")
async def show_case(case: str, where: Stack, style: Format = Style.TABLE) -> None:
    """Show a case's history."""
    found = await ask(where, "/cases", case)
    rows = [step | {"retracted": bool(step.get("retracted")) or None} for step in found["history"]]
    show(style, ("time", "change", "by", "reason", "request", "retracted"), rows, found)


@command(app)
async def report(
    case: str,
    summary: Annotated[str, Option(help="The likely causes.")],
    where: StepOptions,
    documents: Documents = None,
    style: Format = Style.TABLE,
) -> None:
    """Authority: send the report on the likely causes."""
    step = {"case": case, "summary": summary}
    await take_step(where, style, f"authority:{case[:2]}", "/cases/report", step, documents or ())


@command(app)
async def plan(
    case: str,
    measures: Annotated[list[str], Option("--measure", help='"What | owner | 2027-06-30".')],
    where: StepOptions,
    summary: str = "",
    documents: Documents = None,
    style: Format = Style.TABLE,
) -> None:
    """Authority: send the safety enhancement plan."""
    parts = [[part.strip() for part in each.rsplit("|", 2)] for each in measures]
    if any(len(each) != 3 for each in parts):
        raise UsageError('--measure takes "what | owner | date"')
    rows = [dict(zip(("measure", "owner", "due"), each, strict=True)) for each in parts]
    step = {"case": case, "summary": summary, "measures": rows}
    await take_step(where, style, f"authority:{case[:2]}", "/cases/plan", step, documents or ())


@command(app)
async def no_plan(
    case: str, reason: Reason, where: StepOptions, style: Format = Style.TABLE
) -> None:
    """Authority: state why no plan is appropriate."""
    step = {"case": case, "reason": reason}
    await take_step(where, style, f"authority:{case[:2]}", "/cases/no-plan", step)


@command(app)
async def ask_opinion(
    case: str, question: Annotated[str, Option()], where: StepOptions, style: Format = Style.TABLE
) -> None:
    """Commission: ask the Agency for a technical opinion."""
    step = {"case": case, "question": question}
    await take_step(where, style, "commission", "/cases/ask-opinion", step)


@command(app)
async def give_opinion(
    case: str,
    opinion: Annotated[str, Option()],
    where: StepOptions,
    documents: Documents = None,
    style: Format = Style.TABLE,
) -> None:
    """Agency: give the technical opinion."""
    step = {"case": case, "opinion": opinion}
    await take_step(where, style, "agency", "/cases/give-opinion", step, documents or ())


@command(app)
async def extend(
    case: str,
    item: Annotated[Literal["report", "plan", "opinion"], Option(help="What is awaited.")],
    due: Annotated[str, Option(help="The new due date, such as 2027-06-30.")],
    reason: Reason,
    where: StepOptions,
    style: Format = Style.TABLE,
) -> None:
    """Commission: take a due date further."""
    step = {"case": case, "item": item, "due": due, "reason": reason}
    await take_step(where, style, "commission", "/cases/extend", step)


@command(app)
async def close(
    case: str,
    reason: Reason,
    where: StepOptions,
    waive_outstanding: Annotated[
        bool, Option("--waive-outstanding", help="Although something is still awaited.")
    ] = False,
    style: Format = Style.TABLE,
) -> None:
    """Commission: close a case."""
    step = {"case": case, "reason": reason, "waive_outstanding": waive_outstanding}
    await take_step(where, style, "commission", "/cases/close", step)

"""Why a step cannot be taken, whatever is typed into its form. Its own service is asked."""

from collections.abc import Mapping
from datetime import date

from pydantic import ValidationError

from railcst.events import Request
from railcst.events.answers import Refusal
from railcst.formats.errors import BadValueError

from ..base.problems import Problem, ProblemError, problem_of
from ..base.view import View
from ..taking.addressing import addressed
from ..taking.requests import dry_run
from .field_errors import errors_of
from .forms import Field, Form, read_form

_TEXT = "QM"
"""It passes for a state as well as for any text."""


def _stand_in(field: Field, today: date, *, ticked: bool) -> str:
    if field.kind == "check":
        return "true" if ticked or field.name.endswith(".none") else ""
    if not (field.required or field.kind == "area" or field.name.startswith("measures.")):
        return ""
    if field.kind == "select":
        return field.options[0]
    by_kind = {"number": today.year, "rate": 1, "date": today, "limits": f"{today.year} 1"}
    return str(by_kind.get(field.kind, _TEXT))


async def _refusal(
    view: View, kind: type[Request], form: Form, values: Mapping[str, str]
) -> Problem | None:
    """None if the step would be taken, or if another answer in the form could mend it."""
    try:
        asked = await addressed(view, kind.model_validate(read_form(kind, values)))
        receipt = (await dry_run(view.context, view.actor, asked)).receipt
        if receipt.refusal is not Refusal.INVALID:
            receipt.raise_if_refused()
    except (ValidationError, BadValueError, ProblemError) as error:
        if stuck := [each for each in errors_of(error, form) if not each.field]:
            return ProblemError(problem_of(error).status, stuck[0].cause).problem
    return None


async def obstacle(
    view: View, kind: type[Request], form: Form, values: Mapping[str, str]
) -> Problem | None:
    """The step is rehearsed with what the link gave, and stand-ins for what would be typed."""
    if all(each.kind != "fixed" for each in form.flat):
        return None
    given = {each.name: values.get(each.name, "") for each in form.flat}
    found, typed = None, {}
    # A box may waive what is in the way, or ask for too much.
    for ticked in (True, False):
        typed = {f.name: _stand_in(f, view.now.date(), ticked=ticked) for f in form.typed}
        found = await _refusal(view, kind, form, given | typed)
        if found is None or all(each.kind != "check" for each in form.typed):
            break
    # The link may have filled a field better than its stand-in does.
    linked = {name: given[name] for name in typed if given[name]}
    if found and linked and not await _refusal(view, kind, form, given | typed | linked):
        return None
    return found

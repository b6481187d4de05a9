"""Which field of a form an error belongs beside."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from railcst.formats.columns import is_for_the_command
from railcst.text import Message, code_of, say

from ..base.problems import problem_of
from .forms import Form, WrongFieldsError

# Where a message's parameters do not name the field that mends it.
_FIELD_OF = {
    "access.address_in_name": "name",
    "access.address_taken": "email",
    "access.bad_address": "email",
    "access.bad_name": "name",
    "access.state_and_role": "state",
    "access.which_namesake": "id",
    "case.date_out_of_range": "due",
    "case.date_too_early": "due",
    "case.still_awaits": "waive_outstanding",
    "commentary.state_not_assessed": "on",
    "formats.ambiguous_date": "options.date_order",
    "formats.ambiguous_number": "options.decimal",
    "formats.files_disagree": "options.prefer",
    "formats.lacks_state": "options.state",
    "formats.no_such_file": "options.prefer",
    "formats.set_not_described": "base_years",
    "formats.target_is_zero": "confirm_unusual",
    "formats.target_unusual": "confirm_unusual",
    "formats.unknown_code_page": "options.encoding",
    "formats.unknown_encoding": "options.encoding",
    "formats.wrong_decimal_mark": "options.decimal",
    "formats.wrong_encoding": "options.encoding",
    "portal.too_many_tokens": "days",
    "publication.needs_reason": "reason",
    "publication.no_returns": "without_returns",
    "submission.other_state": "files",
    "targets.applies_only_from": "applies_from",
    "targets.applies_too_early": "applies_from",
    "targets.has_gaps": "leave_gaps_open",
    "targets.milestone_out_of_range": "values",
    "targets.no_base_returns": "year",
}
# By the first word of pydantic's kind of fault, whose own words are for programmers.
_CAUSE_OF = {
    "missing": "form.missing",
    "date": "form.not_a_date",
    "enum": "form.not_a_choice",
    "literal": "form.not_a_choice",
    "greater": "form.out_of_range",
    "less": "form.out_of_range",
    "string_too_long": "form.too_long",
    "too_long": "form.too_long",
}


@dataclass(frozen=True)
class FieldError:
    field: str
    """Empty if no field can mend it."""
    cause: str
    label: str = ""

    @property
    def summary(self) -> str:
        return (
            say("form.on_field", label=self.label, cause=self.cause) if self.label else self.cause
        )


def _typed_field(form: Form, *names: str) -> str:
    """The first of these that the form has; of a group, its first field."""
    for name in names:
        for each in form.typed:
            if each.name == name or each.name.startswith(f"{name}."):
                return each.name
    return ""


def _field_of(refusal: str, form: Form) -> str:
    if not isinstance(refusal, Message):
        return ""
    given = refusal.parameters
    if refusal.code == "accidents.outside_years":
        return _typed_field(form, f"{given['part']}.date")
    if refusal.code == "accidents.exceeds_return":
        excess = given["excess"]["parameters"]
        count = f"{given['part']}.casualties.{excess['category']}_{excess['harm']}"
        return _typed_field(form, count, f"{given['part']}.casualties")
    return _typed_field(form, _FIELD_OF.get(refusal.code, ""), *given)


def _of_fault(fault: Message, form: Form) -> Iterator[tuple[str, str]]:
    where, kind, cause = (fault.parameters.get(name, "") for name in ("field", "kind", "cause"))
    # Where the step allows an accident or "none", pydantic reports on both.
    if "literal['none']" in where:
        return
    where = re.sub(r"\.(WorstAccident|function-\w+\[.*\])", "", where)
    if isinstance(cause, dict):
        cause = Message(**cause)
    elif where:
        cause = say(_CAUSE_OF.get(kind) or _CAUSE_OF.get(kind.split("_")[0], "form.not_as_asked"))
    whole = where.partition(".")[0]
    if field := _typed_field(form, where, whole) or _field_of(cause, form):
        yield field, cause
    elif shown := [each for each in form.flat if each.name == whole]:
        yield "", say("form.on_field", label=shown[0].label, cause=cause)
    else:
        yield "", cause


def _causes(error: Exception, form: Form) -> Iterator[tuple[str, str]]:
    if isinstance(error, WrongFieldsError):
        yield from error.causes.items()
        return
    problem = problem_of(error)
    if problem.problems:
        for each in problem.problems:
            if not is_for_the_command(each):
                yield _typed_field(form, _FIELD_OF.get(each.code, ""), "files"), str(each)
        if code_of(problem.detail) == "publication.provisional":
            yield _typed_field(form, "provisional"), say("publication.or_provisional")
    elif code_of(problem.detail) == "portal.invalid_request":
        for fault in problem.parameters["faults"]:
            yield from _of_fault(Message(**fault), form)
    else:
        yield _field_of(problem.detail, form), problem.detail


def errors_of(error: Exception | None, form: Form) -> list[FieldError]:
    found = dict.fromkeys(_causes(error, form)) if error else {}
    return [FieldError(field, cause, form.labels.get(field, "")) for field, cause in found]

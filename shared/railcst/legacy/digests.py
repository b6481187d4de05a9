"""What an edition's digest is made of. The same drafts give the same digest in every release."""

from typing import Any

from pydantic import BaseModel
from pydantic_core import to_json

from railcst.events.targets import Rules

from .wording import as_released

_ADDED_SINCE_METHOD_1: dict[str, Any] = {
    "private_request_notices": True,
    "method_version": True,
    "results": {"__all__": {"trace": {"earlier_years": {"__all__": {"provisional"}}}}},
}
_WHO_APPROVES = {name: True for name in Rules.model_fields if name.startswith("approve_")}
_CALENDAR = {"returns_due": True, "first_year": True}
_CHANGE_NO_RESULT = _WHO_APPROVES | _CALENDAR

LATER_RULE_CHANGES = ("returns_due", "first_year", "no_first_year", "issuer", "no_issuer")
"""Fields of `SetRules` that earlier releases lacked. Unused, they enter no receipt's digest."""


def digested(part: BaseModel, rules: Rules) -> bytes:
    """The rules, or one draft."""
    left_out = _CHANGE_NO_RESULT | (_ADDED_SINCE_METHOD_1 if rules.method_version == "1" else {})
    if rules.issuer is None:
        left_out |= {"issuer": True}
    return to_json(as_released(part.model_dump(mode="json", exclude=left_out)))

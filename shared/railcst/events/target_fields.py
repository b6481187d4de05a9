"""The types of the fields that steps on targets and rules ask for."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints

from railcst.formats.limits import SET_NAME
from railcst.steps import Ask
from railcst.text import say

from .base import State

SetName = Annotated[str, StringConstraints(pattern=f"^{SET_NAME}$")]
UnitCode = Literal["1.1", "1.2", "2", "3.1", "3.2", "4", "5", "6"]
DecimalText = Annotated[
    str,
    StringConstraints(pattern=r"^[0-9]{1,6}(\.[0-9]{1,24})?([eE][-+]?[01]?[0-9])?$"),
    BeforeValidator(lambda value: repr(value) if type(value) in (int, float) else value),
]
Days = Annotated[int, Field(ge=1, le=3650)]
ASK_STATE = Ask("State", "Its code or name.", argument=True)
OfSet = Annotated[SetName, Ask("Set", argument=True, fixed=True)]
TargetState = Annotated[State, ASK_STATE]
TargetUnit = Annotated[UnitCode, Ask("Unit", argument=True)]
TargetValue = Annotated[
    DecimalText,
    Ask("Value", "FWSI per km. For 2.5 per billion km, 2.5e-9.", argument=True, is_rate=True),
]


def _one_line(text: str) -> str:
    if not text.strip():
        raise ValueError(say("steps.blank"))
    return " ".join(text.split())


Issuer = Annotated[str, StringConstraints(max_length=200), AfterValidator(_one_line)]

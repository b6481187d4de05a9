"""Messages in pydantic models."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, Field, ValidatorFunctionWrapHandler, WrapValidator

from .message import Message, Parameters, bind


def _keep(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    return value if isinstance(value, Message) else validate(value)


Words = Annotated[str, WrapValidator(_keep)]
"""A text field that leaves a message as it is. A plain `str` field would drop its code."""


class WordedModel(BaseModel):
    """As `Worded`, for a model. Its text field has the type `Words`."""

    text_field: ClassVar[str]
    code: str = ""
    """Names the message, and never changes. Empty for a person's own words."""
    parameters: Parameters = Field(default_factory=dict)

    def model_post_init(self, context: Any, /) -> None:
        bind(self, self.text_field)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        bind(copy, self.text_field)
        return copy


class Coded(WordedModel):
    """One message on its own, such as in a list beside a released list of plain strings."""

    text_field = "text"
    text: Words

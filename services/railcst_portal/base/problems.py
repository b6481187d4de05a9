"""Errors as RFC 9457 problems."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

import asyncpg
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import ValidationError
from starlette.exceptions import HTTPException

from railcst.access.quotas import QuotaError
from railcst.audit.proofs import UnsignedError
from railcst.eventlog.database import DOWN, ReadOnlyError
from railcst.eventlog.migrate import SchemaError
from railcst.formats import InputError, Remark
from railcst.formats.errors import BadValueError
from railcst.formats.output import printable
from railcst.method import MethodError
from railcst.text import Message, code_of, say
from railcst.text.models import WordedModel, Words
from railcst.workers import LimitError

MEDIA_TYPE = "application/problem+json"
_INVALID = (InputError, BadValueError, MethodError, ValidationError, RequestValidationError)
_DOWN = (*DOWN, SchemaError)


class Problem(WordedModel):
    text_field = "detail"

    type: str = "about:blank"
    title: str
    status: int
    detail: Words
    instance: str | None = None
    """The refused request, where it is in the log."""
    problems: tuple[Remark, ...] = ()
    retry_after: int | None = None
    """In seconds, past a quota."""


def _printable(_: str, value: Any) -> Any:
    return printable(value) if isinstance(value, str) else value


class ProblemError(Exception):
    def __init__(self, status: int, detail: str, **more: Any) -> None:
        # Plain text comes from a library, or from an answer in an older log.
        if not isinstance(detail, Message):
            detail = say("portal.refused", cause=detail)
        super().__init__(detail)
        title, detail = HTTPStatus(status).phrase, detail.changed(_printable)
        self.problem = Problem(title=title, status=status, detail=detail, **more)


EXPECTED = (ProblemError, HTTPException, UnsignedError, QuotaError, LimitError, *_INVALID, *_DOWN)


def _fault(error: Mapping[str, Any]) -> Message:
    """`kind` is pydantic's own code, such as `missing`."""
    raised = error.get("ctx", {}).get("error", "")
    cause = raised if code_of(raised) else error["msg"].removeprefix("Value error, ")
    if field := ".".join(map(str, error["loc"])):
        return say("portal.invalid_field", field=field[:80], kind=error["type"], cause=cause)
    return say("portal.invalid_body", kind=error["type"], cause=cause)


def _as_problem_error(error: Exception) -> ProblemError:
    match error:
        case ProblemError():
            return error
        case HTTPException(status_code=404):
            return ProblemError(404, say("portal.no_such_address"))
        case HTTPException(status_code=405):
            return ProblemError(405, say("portal.wrong_method"))
        case HTTPException():
            return ProblemError(error.status_code, error.detail)
        case ValidationError() | RequestValidationError():
            faults = [_fault(each) for each in list(error.errors())[:20]]
            return ProblemError(422, say("portal.invalid_request", faults=faults))
        case QuotaError():
            return ProblemError(429, str(error), retry_after=error.seconds)
        case LimitError():
            return ProblemError(422, say("portal.too_much_work", cause=error))
        case UnsignedError():
            return ProblemError(503, say("portal.not_signed", cause=error))
        case InputError():
            detail = say("portal.invalid_files", cause=error)
            return ProblemError(422, detail, problems=error.problems)
        case _ if isinstance(error, _INVALID):
            return ProblemError(422, str(error))
        case ReadOnlyError() | asyncpg.ReadOnlySQLTransactionError():
            return ProblemError(503, say("portal.database_read_only"))
        case SchemaError():
            return ProblemError(503, say("portal.wrong_schema", cause=error))
        case _ if isinstance(error, _DOWN):
            return ProblemError(503, say("portal.database_down"))
    return ProblemError(500, say("portal.internal_error"))


def problem_of(error: Exception) -> Problem:
    return _as_problem_error(error).problem


def headers_of(problem: Problem) -> dict[str, str] | None:
    return {
        401: {"WWW-Authenticate": "Bearer"},
        429: {"Retry-After": str(problem.retry_after)},
        503: {"Retry-After": "2"},
    }.get(problem.status)


def respond(problem: Problem) -> JSONResponse:
    body = problem.model_dump(mode="json", exclude_none=True)
    return JSONResponse(body, problem.status, headers_of(problem), MEDIA_TYPE)

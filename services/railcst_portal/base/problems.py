"""Errors as RFC 9457 problems."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

import asyncpg
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ValidationError
from starlette.exceptions import HTTPException

from railcst.access.quotas import QuotaError
from railcst.audit.proofs import UnsignedError
from railcst.eventlog.database import DOWN, ReadOnlyError
from railcst.eventlog.migrate import SchemaError
from railcst.formats import InputError, Remark
from railcst.formats.errors import BadValueError
from railcst.formats.output import printable
from railcst.method import MethodError
from railcst.workers import LimitError

MEDIA_TYPE = "application/problem+json"
_INVALID = (InputError, BadValueError, MethodError, ValidationError, RequestValidationError)
_DOWN = (*DOWN, SchemaError)


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    instance: str | None = None
    """The refused request, where it is in the log."""
    problems: tuple[Remark, ...] = ()
    retry_after: int | None = None
    """In seconds, past a quota."""


class ProblemError(Exception):
    def __init__(self, status: int, detail: str, **more: Any) -> None:
        super().__init__(detail)
        title = HTTPStatus(status).phrase
        self.problem = Problem(title=title, status=status, detail=printable(detail), **more)


EXPECTED = (ProblemError, HTTPException, UnsignedError, QuotaError, LimitError, *_INVALID, *_DOWN)


def _causes(errors: Iterable[Mapping[str, Any]]) -> str:
    found = (
        (".".join(map(str, error["loc"])), error["msg"].removeprefix("Value error, "))
        for error in list(errors)[:20]
    )
    return "\n".join(f"{where[:80]}: {cause}" if where else cause for where, cause in found)


def problem_of(error: Exception) -> Problem:
    match error:
        case ProblemError():
            pass
        case HTTPException():
            error = ProblemError(error.status_code, error.detail)
        case ValidationError() | RequestValidationError():
            error = ProblemError(422, _causes(error.errors()))
        case QuotaError():
            error = ProblemError(429, str(error), retry_after=error.seconds)
        case LimitError():
            error = ProblemError(422, f"{error}; ask for less at once")
        case UnsignedError():
            error = ProblemError(503, str(error))
        case InputError():
            error = ProblemError(422, str(error), problems=error.problems)
        case _ if isinstance(error, _INVALID):
            error = ProblemError(422, str(error))
        case ReadOnlyError() | asyncpg.ReadOnlySQLTransactionError():
            error = ProblemError(503, f"{ReadOnlyError()}; try again shortly")
        case SchemaError():
            error = ProblemError(503, str(error))
        case _ if isinstance(error, _DOWN):
            error = ProblemError(503, "the database is not available; try again shortly")
        case _:
            error = ProblemError(500, "something went wrong here; the operator's log says what")
    return error.problem


def headers_of(problem: Problem) -> dict[str, str] | None:
    return {
        401: {"WWW-Authenticate": "Bearer"},
        429: {"Retry-After": str(problem.retry_after)},
        503: {"Retry-After": "2"},
    }.get(problem.status)


def respond(problem: Problem) -> JSONResponse:
    body = problem.model_dump(mode="json", exclude_none=True)
    return JSONResponse(body, problem.status, headers_of(problem), MEDIA_TYPE)

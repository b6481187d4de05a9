"""Logs as JSON lines, ours and the libraries' alike."""

import logging
import sys
from pathlib import Path

import structlog
from structlog.typing import EventDict, Processor

from railcst.text.secrecy import without_secrets


def _masked(value: object) -> object:
    if value is None or isinstance(value, int | float):
        return value
    if isinstance(value, list | tuple):
        return [_masked(each) for each in value]
    if isinstance(value, dict):
        return {name: _masked(each) for name, each in value.items()}
    return without_secrets(value if isinstance(value, str) else repr(value))


def _mask_secrets(logger: object, level: str, line: EventDict) -> EventDict:
    # Names with an underscore are the formatter's own, and are not written.
    return {name: each if name.startswith("_") else _masked(each) for name, each in line.items()}


def configure_logs(level: str = "INFO", file: Path | None = None) -> None:
    common: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
        structlog.processors.format_exc_info,
        _mask_secrets,
    ]
    render = structlog.processors.JSONRenderer()
    stream = file.open("a", encoding="utf-8") if file else sys.stderr
    structlog.configure(
        processors=[*common, render],
        wrapper_class=structlog.make_filtering_bound_logger(level.lower()),
        logger_factory=structlog.WriteLoggerFactory(stream),
    )
    handler = logging.StreamHandler(stream)
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(render, foreign_pre_chain=common))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)

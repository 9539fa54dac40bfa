"""One line of JSON for each thing that happens.

Why someone is away must not reach the log. A file's name, a refusal and an exception's message can all quote it, so
none of them is logged.
"""

import logging
import sqlite3
import sys
import traceback

import structlog
from structlog.typing import EventDict, Processor


def configure() -> None:
    common: list[Processor] = [structlog.stdlib.add_log_level, structlog.processors.TimeStamper("iso"), _traced]
    structlog.configure(
        processors=[*common, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=lambda *_: logging.getLogger("rosterd"),
        wrapper_class=structlog.stdlib.BoundLogger,
    )
    handler = logging.StreamHandler(sys.stdout)
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(structlog.processors.JSONRenderer(default=str), foreign_pre_chain=common)
    )
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.raiseExceptions = False  # a log that cannot be written is no reason to stop
    logging.captureWarnings(True)
    logging.getLogger("rosterd").setLevel(logging.INFO)
    logging.getLogger("apprise").propagate = False  # it may quote a token


def cause(error: BaseException) -> str:
    """What went wrong, in words that come from the system and not from anyone's file."""
    error = getattr(error, "orig", None) or error  # SQLAlchemy's wrapper adds the statement
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return str(error) if isinstance(error, sqlite3.Error) else type(error).__name__


def _traced(_logger: object, _level: str, event: EventDict) -> EventDict:
    given = event.pop("exc_info", None)
    error = given[1] if isinstance(given, tuple) else sys.exception() if given is True else given
    if isinstance(error, BaseException):
        frames = traceback.extract_tb(error.__traceback__)[-8:]
        event["error"] = cause(error)
        event["where"] = [f"{'/'.join(frame.filename.split('/')[-2:])}:{frame.lineno}" for frame in frames]
        event["where"] += getattr(error, "__notes__", [])
    return event

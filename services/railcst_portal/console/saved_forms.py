"""A case's report or plan, saved as a draft. Only that state's people see it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from ..base.view import View
from ..queries.cases import case_history

SAVABLE = ("cases/report", "cases/plan")


@dataclass(frozen=True)
class Saved:
    fields: dict[str, str]
    by: str
    time: datetime


async def of_case(view: View, case: str) -> dict[str, Saved]:
    """By step."""
    if case[:2] != view.actor.state:
        return {}
    query = "SELECT step, fields, saved_by, saved FROM saved_forms WHERE case_id = $1"
    return {
        row[0]: Saved(json.loads(row[1]), *tuple(row)[2:])
        for row in await view.log.pool.fetch(query, case)
    }


async def save(view: View, step: str, case: str, fields: Mapping[str, str]) -> None:
    await case_history(view, case)
    view.context.quotas.store(view.actor, len(text := json.dumps(fields)))
    await view.log.pool.execute(
        """INSERT INTO saved_forms VALUES ($1, $2, $3, $4, $5) ON CONFLICT (case_id, step)
           DO UPDATE SET fields = $3, saved_by = $4, saved = $5""",
        *(step, case, text, view.actor.name, view.now),
    )


async def discard(view: View, step: str, case: str) -> None:
    await case_history(view, case)
    await view.log.pool.execute(
        "DELETE FROM saved_forms WHERE (step, case_id) = ($1, $2)", step, case
    )

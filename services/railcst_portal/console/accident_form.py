"""What the form for the worst accidents starts with. Several assessments share their base years."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from railcst.events.returns import AccidentsRevised
from railcst.explain.words import years
from railcst.method import Answer
from railcst.text import say
from railcst.text.translation import tr

from ..base.view import View
from ..queries import assessments


@dataclass(frozen=True)
class Period:
    part: str
    label: str
    years: tuple[int, ...]
    answer: Answer | None
    """On record for exactly these years."""

    @property
    def text(self) -> str:
        if self.answer is None:
            return years(self.years)
        if worst := self.answer.worst:
            return say("form.period_answered", years=years(self.years), date=worst.date)
        return say("form.period_answered_none", years=years(self.years))

    @property
    def fields(self) -> dict[str, str]:
        if self.answer is None:
            return {}
        if (worst := self.answer.worst) is None:
            return {f"{self.part}.none": "true"}
        counts = {f"{self.part}.casualties.{k}": str(n) for k, n in worst.casualties.items()}
        return {f"{self.part}.date": worst.date.isoformat(), **counts}


async def periods(view: View, step: str, values: Mapping[str, str]) -> list[Period]:
    """Empty for the form of any other step."""
    if step != "accident-requests/answer" or not re.fullmatch("[0-9]{4}", values.get("year", "")):
        return []
    for asked in await assessments.accident_requests(view, None, int(values["year"])):
        held = await view.latest(AccidentsRevised, asked.state)
        given = {answer.years: answer for each in held for answer in each.data.accidents.answers}
        return [
            Period("recent", tr("Recent years"), asked.recent_years, given.get(asked.recent_years)),
            Period("base", tr("Base years"), asked.base_years, given.get(asked.base_years)),
        ]
    return []

"""Notes and doubts on a check page: each thing once, and whether it matters."""

import asyncio
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from railcst.access import gate
from railcst.deciding import Ledger
from railcst.formats import Remark
from railcst.formats.errors import UnreadText
from railcst.method import Doubt
from railcst.method.doubts import Cause
from railcst.text import quote, say

from ..base.view import View
from ..queries.doubts import Matters, outcomes_at_stake
from ..queries.rounds import ReturnOwed, open_rounds

_MOST_WARNINGS = 5
_MAY_BE_MISREAD = ("formats.looks_like_annex_h", "formats.point_marks_thousands")


@dataclass(frozen=True)
class WeighedDoubt:
    doubt: Doubt
    matters: list[Matters]

    @property
    def is_warning(self) -> bool:
        """A wrong unit will matter to a later assessment, if to none today."""
        return bool(self.matters) or self.doubt.cause is Cause.POWER_OF_TEN


def is_on_the_reading(note: Remark) -> bool:
    return note.code.startswith("formats.")


def warnings_apart(notes: Sequence[Remark]) -> tuple[list[Remark], list[Remark]]:
    """The notes to read before confirming, and the others."""
    found = [n for n in notes if not is_on_the_reading(n) or n.code in _MAY_BE_MISREAD]
    found.sort(key=lambda each: each.code != "submission.year_not_ended")
    warnings = found[:_MOST_WARNINGS]
    return warnings, [each for each in notes if each not in warnings]


async def owed_besides(
    view: View, returns: Collection[tuple[str, int]]
) -> list[tuple[int, ReturnOwed]]:
    """What the same states owe for other years: the figures may be meant for one of those."""
    states = {state for state, _ in returns}
    return [
        (held.year, each)
        for held in await open_rounds(view)
        for each in held.outstanding
        if each.state in states and (each.state, held.year) not in returns
    ]


def without_repeats(notes: Sequence[Remark], unread: Sequence[UnreadText] = ()) -> list[Remark]:
    """A footnote that is shown with its text needs no note on its mark, nor on its row."""
    footnoted = {each.file for each in unread}
    footnoted |= {each.file for each in notes if each.code == "formats.target_footnote"}
    rows = {(each.file, say("formats.skipped_remark", text=quote(each.text))) for each in unread}
    return [
        each
        for each in notes
        if not (each.code == "formats.footnote_mark" and each.file in footnoted)
        if (each.file, each.cause) not in rows
    ]


async def weighed(view: View, doubts: Sequence[Doubt], after: Ledger) -> list[WeighedDoubt]:
    """`after` is the log as the step would leave it. Those that matter come first."""

    def weigh() -> list[WeighedDoubt]:
        ledger = gate.narrowed(after, view.actor.role, view.actor.state)
        at_stake: dict[Doubt, list[Matters]] = {}
        for state in {each.state for each in doubts}:
            at_stake |= outcomes_at_stake(ledger, state)
        found = (WeighedDoubt(each, at_stake.get(each, [])) for each in doubts)
        return sorted(found, key=lambda each: not each.matters)

    return await asyncio.to_thread(weigh) if doubts else []

"""Notes and doubts on a check page: each thing once, and whether it matters."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, replace

from railcst.access import gate
from railcst.deciding import Ledger
from railcst.formats import Remark
from railcst.formats.errors import UnreadText
from railcst.method import Doubt
from railcst.text import quote, say

from ..base.view import View
from ..queries.doubts import Matters, outcomes_at_stake


@dataclass(frozen=True)
class WeighedDoubt:
    doubt: Doubt
    matters: list[Matters]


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


def placed(note: Remark) -> Remark:
    """A note on accident details gives its place by the name of the step's field."""
    places = {"recent": say("form.recent_years"), "base": say("form.base_years")}
    return note if note.file else replace(note, where=places.get(note.where, note.where))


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

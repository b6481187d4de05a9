"""Doubtful figures: which matter, and what has been said of them."""

import asyncio
from collections.abc import Iterable, Sequence
from functools import lru_cache

from pydantic import BaseModel

from railcst.advice.doubts import OtherwiseIf, by_doubt, doubts_that_matter
from railcst.deciding import Ledger
from railcst.events import Event, Fact
from railcst.events.assessments import AccidentRequestChanged, DraftAssessed, Published
from railcst.events.notes import FigureNoted
from railcst.events.returns import AccidentsRevised, IndicatorsComputed
from railcst.events.targets import RulesSet, TargetsRecord
from railcst.method import Category, Doubt
from railcst.method.exact import Exact
from railcst.projections import evidence_of

from ..base.view import View

Weighed = dict[tuple[str, Category], list[OtherwiseIf]]
"""By state and category."""
_YEARS_WEIGHED = 3


class Matters(BaseModel):
    year: int
    category: Category
    otherwise: str


class FigureInDoubt(BaseModel):
    state: str
    year: int
    figure: str
    value: Exact
    doubt: str
    """Empty if it is only questioned or confirmed."""
    matters: list[Matters]
    """For the drafts of the latest three years. Empty once it is confirmed."""
    question: str
    explanation: str

    @property
    def is_open(self) -> bool:
        return bool(self.matters or self.question) and not self.explanation


@lru_cache(maxsize=1024)
def _weigh(
    draft: Event[DraftAssessed], inputs: tuple[Event[Fact], ...], begun_under: int
) -> Weighed:
    evidence = evidence_of(Ledger(inputs, begun_under), draft.key)
    return {
        (r.state, r.category): doubts_that_matter(evidence, r)
        for r in draft.data.results
        if r.trace.units
    }


def weigh(ledger: Ledger, drafts: Iterable[Event[DraftAssessed]]) -> Weighed:
    """`ledger` is the log as it stood for these drafts."""
    found: Weighed = {}
    for draft in drafts:
        state, earlier = draft.key, (draft.data.year - 2, draft.data.year - 1)
        figures = ledger.all(IndicatorsComputed, state)
        if not any(each.data.doubts for each in figures):
            continue
        inputs = (
            *(*ledger.all(RulesSet), *ledger.all(TargetsRecord)),
            *(*figures, *ledger.all(AccidentsRevised, state)),
            *(ledger.get(Published, year) for year in earlier),
            *(ledger.get(AccidentRequestChanged, y, state) for y in (*earlier, draft.data.year)),
        )
        found |= _weigh(draft, tuple(filter(None, inputs)), ledger.begun_under)
    return found


def standing_notes(ledger: Ledger, state: str | None = None) -> list[FigureNoted]:
    notes = (each.data for each in ledger.all(FigureNoted, state))
    held = ((note, ledger.data(IndicatorsComputed, note.state, note.year)) for note in notes)
    return [note for note, figures in held if figures and note.stands(figures.figures)]


def explanation_of(doubt: Doubt, notes: Sequence[FigureNoted]) -> str:
    """Confirming any figure of a doubt confirms it, as the note then holds them all."""
    about = (
        n
        for n in notes
        if (n.state, n.year) == (doubt.state, doubt.year) and n.figure in doubt.figures
    )
    return next(
        (n.explanation for n in about if n.explanation and n.values.keys() >= {*doubt.figures}), ""
    )


def unconfirmed(found: Iterable[OtherwiseIf], notes: Sequence[FigureNoted]) -> list[OtherwiseIf]:
    return [each for each in found if not all(explanation_of(d, notes) for d in each.doubts)]


def _listed(ledger: Ledger, only: str | None, year: int | None) -> list[FigureInDoubt]:
    matters: dict[Doubt, list[Matters]] = {}
    for assessed in ledger.firsts(DraftAssessed)[-_YEARS_WEIGHED:]:
        drafts = (each for each in ledger.all(DraftAssessed, assessed) if only in (None, each.key))
        for (_, category), found in weigh(ledger, drafts).items():
            for doubt, otherwise in by_doubt(found):
                said = Matters(year=int(assessed), category=category, otherwise=str(otherwise))
                matters.setdefault(doubt, []).append(said)
    notes, rows = standing_notes(ledger, only), []
    for held in (
        each.data
        for each in ledger.all(IndicatorsComputed, only)
        if year in (None, int(each.path[1]))
    ):
        noted = {n.figure: n for n in notes if (n.state, n.year) == (held.state, held.year)}
        doubted = [(doubt.figures[0], doubt) for doubt in held.doubts]
        others = [(name, None) for name in noted if name not in dict(doubted)]
        for figure, own in (*doubted, *others):
            note = noted.get(figure)
            is_asked = note and not note.explanation
            explained = explanation_of(own, notes) if own else note.explanation if note else ""
            explained = "" if is_asked else explained
            rows.append(
                FigureInDoubt(
                    state=held.state,
                    year=held.year,
                    figure=figure,
                    value=held.figures[figure],
                    doubt=own.detail if own else "",
                    matters=matters.get(own, []) if own and not explained else [],
                    question=note.question if note else "",
                    explanation=explained,
                )
            )
    return rows


async def listed(
    view: View, state: str | None = None, year: int | None = None
) -> list[FigureInDoubt]:
    return await asyncio.to_thread(_listed, await view.snapshot(), view.scope(state), year)

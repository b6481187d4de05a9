"""Doubtful figures: which matter, and what has been said of them."""

import asyncio
from collections.abc import Iterable, Sequence
from functools import lru_cache

from pydantic import BaseModel

from railcst.advice.doubts import OtherwiseIf, by_doubt, doubts_that_matter
from railcst.deciding import Ledger
from railcst.draft_inputs import advice_inputs
from railcst.events import Event, Fact
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.notes import FigureNoted
from railcst.events.returns import IndicatorsComputed
from railcst.method import Category, Doubt
from railcst.method.exact import Exact
from railcst.projections import evidence_of, rules_of
from railcst.text.models import WordedModel, Words

from ..base.view import View

Weighed = dict[tuple[str, Category], list[OtherwiseIf]]
"""By state and category."""
_YEARS_WEIGHED = 3


class Matters(BaseModel):
    year: int
    category: Category
    otherwise: Words


class FigureInDoubt(WordedModel):
    text_field = "doubt"

    state: str
    year: int
    figure: str
    value: Exact
    doubt: Words
    """Empty if it is only questioned or confirmed."""
    matters: list[Matters]
    """For the drafts of the latest three live years. Empty once it is confirmed."""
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
        if any(each.data.doubts for each in ledger.all(IndicatorsComputed, draft.key)):
            inputs = advice_inputs(ledger, draft.key, draft.data.year)
            found |= _weigh(draft, inputs, ledger.begun_under)
    return found


def standing_notes(ledger: Ledger, state: str | None = None) -> list[FigureNoted]:
    notes = (each.data for each in ledger.all(FigureNoted, state))
    held = ((note, ledger.data(IndicatorsComputed, note.state, note.year)) for note in notes)
    return [note for note, figures in held if figures and note.stands(figures.figures)]


async def notes_on(view: View, edition: Event[Published] | None) -> list[FigureNoted]:
    """Today's, of the states that this person sees. Of the others, those that it published."""
    notes = standing_notes(await view.snapshot())
    if edition and not view.is_staff:

        async def published() -> list[FigureNoted]:
            return standing_notes(await view.published_with(edition))

        then = await view.context.memo.get(("notes", edition.id), published)
        notes += (each for each in then if not view.sees(each.state))
    return notes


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


def outcomes_at_stake(ledger: Ledger, only: str | None) -> dict[Doubt, list[Matters]]:
    at_stake: dict[Doubt, list[Matters]] = {}
    rules = rules_of(ledger)
    live = [each for each in ledger.firsts(DraftAssessed) if not rules.is_history(int(each))]
    for assessed in live[-_YEARS_WEIGHED:]:
        drafts = (each for each in ledger.all(DraftAssessed, assessed) if only in (None, each.key))
        for (_, category), found in weigh(ledger, drafts).items():
            for doubt, otherwise in by_doubt(found):
                said = Matters(year=int(assessed), category=category, otherwise=str(otherwise))
                at_stake.setdefault(doubt, []).append(said)
    return at_stake


def _listed(ledger: Ledger, only: str | None, year: int | None) -> list[FigureInDoubt]:
    at_stake, notes = outcomes_at_stake(ledger, only), standing_notes(ledger, only)
    rows = []
    for event in ledger.all(IndicatorsComputed, only):
        if year not in (None, int(event.path[1])):
            continue
        held = event.data
        noted = {n.figure: n for n in notes if (n.state, n.year) == (held.state, held.year)}
        doubted = [(doubt.figures[0], doubt) for doubt in held.doubts]
        others = [(name, None) for name in noted if name not in dict(doubted)]
        for figure, doubt in (*doubted, *others):
            note = noted.get(figure)
            explained = note.explanation if note else ""
            is_asked = note and not explained
            if doubt and not is_asked:
                explained = explanation_of(doubt, notes)
            row = FigureInDoubt(
                state=held.state,
                year=held.year,
                figure=figure,
                value=held.figures[figure],
                doubt=doubt.detail if doubt else "",
                matters=at_stake.get(doubt, []) if doubt and not explained else [],
                question=note.question if note else "",
                explanation=explained,
            )
            rows.append(row)
    return rows


async def listed(
    view: View, state: str | None = None, year: int | None = None
) -> list[FigureInDoubt]:
    return await asyncio.to_thread(_listed, await view.snapshot(), view.scope(state), year)

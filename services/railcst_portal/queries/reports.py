"""Gathering a year's report."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal, cast

import asyncpg

from railcst import workers
from railcst.audit import proofs
from railcst.commentary import changed_parts, commentary_of
from railcst.deciding import Ledger
from railcst.events.assessments import Published
from railcst.events.returns import IndicatorsComputed, ReturnRevised
from railcst.explain.sources import without_reasons
from railcst.formats import Network
from railcst.formats.countries import read_state, state_name
from railcst.method import Source, compare_union, in_force, window
from railcst.method.sources import prevailing
from railcst.projections import disagreements_of, evidence_of, rules_of
from railcst.report.edition import Change, Edition, ListedEdition
from railcst.report.wording import catalogue_version
from railcst.text import quote, say
from railcst.text.language import ENGLISH, languages, speaking

from ..base.problems import ProblemError
from ..base.shared_work import run_shared
from ..base.view import STAFF, View
from . import assessments, diffs, doubts, editions
from .editions import edition_of
from .trends import published_results

Ending = Literal["pdf", "html", "xlsx", "docx"]
TableEnding = Literal["docx", "xlsx"]
MEDIA_TYPES = {
    "pdf": "application/pdf",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}


async def _changes(view: View, year: int, last: int, number: int | None) -> list[Change] | None:
    if not last:
        return None
    found = await diffs.compare(view, f"edition:{last}", f"edition:{number or 'draft'}", year, None)
    return [
        Change(
            each.before,
            each.after,
            "; ".join(f"{c.in_words} (event {c.position})" for c in each.causes),
        )
        for each in found
        if each.after
    ]


async def _editions(then: View, year: int, own: editions.Edition | None) -> list[ListedEdition]:
    """As they stood then. Only the edition's own retraction can come later."""
    found = [
        own if own and own.number == each.number else each
        for each in await editions.editions(then, year)
    ]
    return [
        ListedEdition(
            each.number,
            each.event.time,
            each.event.data.reason,
            each.event.data.historical,
            each.retracted.time if each.retracted else None,
        )
        for each in found
    ]


async def _figure_sources(view: View, ledger: Ledger, year: int) -> dict[Source, list[str]]:
    """Of the figures that count. Nothing else of a return is public."""
    computed = [each for each in ledger.all(IndicatorsComputed) if each.data.year in window(year)]
    behind = await view.log.by_ids({i for each in computed for i in each.inputs})
    returns = {e.data.path: e.data for e in behind if isinstance(e.data, ReturnRevised)}
    states: dict[Source, set[str]] = {}
    for held in (each.data for each in computed if each.data.figures):
        filed = (each.entry for each in returns[held.state, held.year].figures)
        entries = [each for each in filed if each.network is Network.IN_SCOPE]
        for figure in held.figures:
            if rivals := [each.source for each in entries if each.figure == figure]:
                states.setdefault(prevailing(rivals, held.prevailing_source), set()).add(held.state)
    return {source: sorted(found) for source, found in states.items()}


async def edition(
    view: View, year: int, found: editions.Edition | None, state: str | None
) -> Edition:
    if published := found.event if found else None:
        then, number = await view.at(str(published.position)), published.data.edition
        held = await assessments.published_year(view, published)
    else:
        then, number, held = view, None, await assessments.draft_year(view, year, None)
    if not (own := [each for each in held.results if state in (None, each.state)]):
        raise ProblemError(404, say("portal.no_results_of_state", state=state, year=year))
    ledger, head = await (view.published_with(published) if published else view.snapshot()), None
    before = await view.at(str(then.until - 1)) if published else view
    evidence, last = evidence_of(ledger), (await before.snapshot()).data(Published, year)
    with suppress(proofs.UnsignedError):
        head = await proofs.signed_head(view.log.pool, then.until, first=True)
    notes = doubts.standing_notes(ledger)
    earlier = await published_results(view, ledger, state) if state else []
    rules = published.data.rules if published else rules_of(ledger)
    commentary = published.data.commentary if published else commentary_of(ledger, year)
    return Edition(
        year=year,
        number=number,
        time=then.now,
        position=then.until,
        reason=published.data.reason if published else "",
        results=sorted(held.results, key=lambda each: state_name(each.state)),
        mattering={key: doubts.unconfirmed(each, notes) for key, each in held.weighed.items()},
        explanations={
            d: doubts.explanation_of(d, notes) for each in evidence.doubts.values() for d in each
        },
        state=state,
        history=[*(each for each in earlier if each.year < year), *own] if state else (),
        union=published.data.union
        if published
        else compare_union(evidence.returns, in_force(evidence.target_sets, year), year),
        rules=rules,
        evidence=replace(evidence, target_sets=tuple(map(without_reasons, evidence.target_sets))),
        disagreements=disagreements_of(ledger),
        changes=await _changes(view, year, last.edition if last else 0, number),
        commentary=commentary,
        changed_parts=changed_parts(last.commentary, commentary) if last else (),
        has_other_issuer=last is not None and last.rules.issuer != rules.issuer,
        editions=await _editions(then, year, found),
        figure_sources=await _figure_sources(view, ledger, year),
        historical=bool(published and published.data.historical),
        retracted=found.retracted.time if found and found.retracted else None,
        checkpoint=head.checkpoint if head else None,
        public_key=head.public_key if head else None,
    )


async def _kept(view: View, edition: str, name: str) -> bytes | None:
    query = "SELECT content FROM reports WHERE edition = $1 AND name = $2"
    return cast(bytes | None, await view.log.pool.fetchval(query, edition, name))


async def _keep(view: View, edition: str, name: str, content: bytes) -> bytes:
    """Gives what is kept, which another replica may have made first."""
    with suppress(asyncpg.InsufficientPrivilegeError, asyncpg.ReadOnlySQLTransactionError):
        query = "INSERT INTO reports VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING true"
        if not await view.log.pool.fetchval(query, edition, name, content):
            return await _kept(view, edition, name) or content
    return content


def known_language(code: str) -> str:
    if code.lower() not in languages():
        known = list(languages())
        raise ProblemError(422, say("report.unknown_language", language=quote(code), known=known))
    return code.lower()


async def report(
    view: View,
    year: int,
    which: str | None,
    ending: Ending,
    state: str | None = None,
    *,
    advice: bool = False,
    table_only: bool = False,
    language: str = ENGLISH,
) -> tuple[str, bytes]:
    """The file's name and content."""
    from railcst.report.rendering import render, render_state_table

    language = known_language(language)
    if language != ENGLISH and not state:
        raise ProblemError(422, say("report.english_only"))
    if language != ENGLISH and ending == "xlsx" and not table_only:
        raise ProblemError(422, say("report.workbook_english_only"))
    found = await edition_of(view, year, which)
    number = f"edition-{found.number}" if found else "draft"
    if found and found.retracted:
        number += "-retracted"
    state = read_state(state) if state else None
    kind, renderer = ("indicators", render_state_table) if table_only else ("assessment", render)
    parts = (kind, state, str(year), number, "advice" if advice else None)
    translation = None if language == ENGLISH else language
    name = "-".join(filter(None, (*parts, translation))) + f".{ending}"
    # A corrected translation gives a new file.
    kept_as = f"{name} {catalogue_version(language)}" if translation else name
    if found is None:
        view.require(*STAFF)
    elif content := await _kept(view, found.event.id, kept_as):
        return name, content

    async def make() -> bytes:
        # Another download may have ended since we looked.
        if found and (kept := await _kept(view, found.event.id, kept_as)):
            return kept
        with speaking(ENGLISH):
            gathered = await edition(view, year, found, state)
        gathered = replace(gathered, with_advice=advice, language=language)
        content = await workers.HEAVY.run(renderer, gathered, ending)
        is_signed = await view.log.pool.fetchval("SELECT EXISTS (SELECT FROM checkpoints)")
        # One that only came too early for its checkpoint is made again.
        if found and (gathered.checkpoint or not is_signed):
            return await _keep(view, found.event.id, kept_as, content)
        return content

    source = found.event.id if found else await view.version()
    return name, await run_shared(view, (name, source), make, keep=False)

"""Which files the site has. Only the slow ones are left to be made later.

They are those of the current language, with paths within its tree. Data, proofs, pictures and the
whole report are in the English tree alone.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from unicodedata import normalize

from railcst.explain import result as explained
from railcst.explain import sources, trends
from railcst.explain.comparison import first_comparison
from railcst.explain.plot import Look
from railcst.explain.words import Chart, Section, readings_in_words
from railcst.formats.countries import state_name
from railcst.method import Category, Result, in_force
from railcst.report import contents, front, state_table
from railcst.report.edition import Edition
from railcst.report.model import Part
from railcst.report.wording import catalogue_version, own_languages
from railcst.text.language import current, is_english
from railcst.text.translation import tr, tr_later

from . import addresses, data, pages, pictures
from .model import Files, Picture, PublicEdition, Report, Year

_REPORTS = ("pdf", "html", "docx", "xlsx")
_STAMPS = {
    "retracted": tr_later("THIS EDITION WAS RETRACTED."),
    "superseded": tr_later("THIS EDITION IS SUPERSEDED."),
}
_GAPS = tr_later("A dot is left out where figures are missing. That does not mean zero.")


@dataclass(frozen=True)
class _Finding:
    """A result, with all that stands beside it."""

    result: Result
    sources: Sequence[str]
    doubt_matters: bool
    sections: Sequence[Section]


def _finding(edition: Edition, result: Result) -> _Finding:
    standing = edition.standing
    sections = [explained.outcome(result, standing), *explained.steps(result, standing)]
    if result.doubtful:
        sections.append(explained.doubts(result))
    matters = bool(edition.mattering.get((result.state, result.category)))
    cited = sources.of_result(result, edition.evidence.target_sets)
    return _Finding(result, cited, matters, sections)


def _readings(edition: Edition) -> Part:
    line = tr(
        "The Decision leaves some points open. The report lists all the readings that were used."
    )
    return Part(tr("Readings"), lines=[line, *readings_in_words(edition.rules.readings)])


def _checkpoint(edition: Edition | None, folder: str) -> Files:
    if not (edition and edition.checkpoint):
        return {}
    return {
        folder + addresses.CHECKPOINT: edition.checkpoint.encode(),
        folder + addresses.KEY: f"{edition.public_key}\n".encode(),
    }


def _dots(chart: Chart) -> list[float | None]:
    """A state's observations, or the states' averages. It is empty if none is known."""
    return [value for each in chart.plot.curves if each.look is Look.DOTS for value in each.values]


def _charts(edition: Edition, status: str, folder: str, charts: Iterable[Chart]) -> Files:
    year, number = edition.year, edition.number
    credits = [
        tr(
            "Source: Assessment of railway safety targets, {year}, edition {number}.",
            year=year,
            number=number,
        )
    ]
    if edition.issuer:
        credits.append(tr("Issued by {issuer}.", issuer=edition.issuer))
    if status in _STAMPS:
        credits.append(tr(_STAMPS[status]))
    credits.append(front.disclaimer(edition))
    found: Files = {}
    for chart in charts:
        notes = [tr(_GAPS)] if None in _dots(chart) else []
        drawing = pictures.standalone(chart, [*notes, *credits])
        found[f"{folder}{chart.name}.svg"] = drawing
        if is_english():
            found[f"{folder}{chart.name}.png"] = Picture(drawing)
            found[f"{folder}{chart.name}.csv"] = data.of_chart(edition, status, chart)
    return found


def _report(public: PublicEdition, ending: str, state: str | None = None) -> Report:
    edition = public.edition
    return Report(
        event=public.event,
        year=edition.year,
        number=public.number,
        ending=ending,
        state=state,
        is_retracted=bool(edition.retracted),
        is_signed=bool(edition.checkpoint),
        is_new=public.has_new_reports,
        language=current().code,
        catalogue=catalogue_version(current().code),
    )


def _has_brief(state: str) -> bool:
    """A brief takes long to make, so a state has it in English and in its own languages."""
    return is_english() or current().code in own_languages(state)


def _pages(
    year: Year, public: PublicEdition, template: str, state: str | None, **values: object
) -> Files:
    """At the edition's own address, and at the year's while the edition is in force."""
    edition, status = public.edition, year.status(public.number)
    values |= {
        "year": year,
        "public": public,
        "edition": edition,
        "state": state,
        "status": status,
        "folder": addresses.folder(year.year, public.number, state),
        "issuer": edition.issuer,
        "disclaimer": front.disclaimer(edition),
    }
    numbers = [public.number, None] if status == "in_force" else [public.number]
    paths = (addresses.page(year.year, number, state) for number in numbers)
    return {path: pages.render(path, template, **values) for path in paths}


def _of_state(year: Year, public: PublicEdition, state: str) -> Files:
    edition, folder = public.of_state(state), addresses.folder(year.year, public.number, state)
    own = {each.category: each for each in edition.results if each.state == state}
    results, charts = [own[each] for each in Category if each in own], {}
    targets = in_force(edition.evidence.target_sets, edition.year)
    for category in (each.category for each in results if each.trace.units):
        history = (each for each in edition.history if each.category is category)
        drawn = trends.of_state(history, {}, targets.base_years if targets else ())
        every = (trends.trend_chart(each, state_name(state)) for each in drawn)
        charts[category] = [each for each in every if _dots(each)]
    status = year.status(public.number)
    found = _charts(edition, status, folder, (chart for each in charts.values() for chart in each))
    if has_brief := _has_brief(state):
        found[folder + addresses.BRIEF] = _report(public, "pdf", state)
    if is_english():
        found[folder + addresses.RESULTS] = data.results(edition, status, results)
        if proof := public.proofs.get(state):
            found[folder + addresses.PROOF] = proof
    return found | _pages(
        year,
        public,
        "state",
        state,
        headline=contents.in_one_line(edition, results),
        has_brief=has_brief,
        findings=[_finding(edition, each) for each in results],
        charts=charts,
        remarks=front.remarks(edition, state),
        own_table=state_table.part(edition),
        sources=front.sources(edition),
    )


def _alphabetical(state: str) -> str:
    """So that Österreich stands under O."""
    return normalize("NFD", state_name(state))


def _of_edition(year: Year, public: PublicEdition) -> Files:
    edition, folder = public.edition, addresses.folder(year.year, public.number)
    every = (first_comparison(edition.results, each) for each in Category)
    charts, status = [each for each in every if each and _dots(each)], year.status(public.number)
    found = _charts(edition, status, folder, charts)
    if is_english():
        found |= _checkpoint(edition, folder)
        found[folder + addresses.RESULTS] = data.results(edition, status, edition.results)
        found |= {f"{folder}report.{ending}": _report(public, ending) for ending in _REPORTS}
    grid: dict[str, dict[Category, Result]] = {}
    for each in sorted(edition.results, key=lambda each: _alphabetical(each.state)):
        grid.setdefault(each.state, {})[each.category] = each
    for state in grid:
        found |= _of_state(year, public, state)
    return found | _pages(
        year,
        public,
        "edition",
        None,
        headline=contents.in_one_line(edition, edition.results),
        written_summary=front.written_summary(edition),
        conclusions=front.conclusions(edition),
        remarks=front.remarks(edition),
        deteriorations=[_finding(edition, each) for each in edition.results if each.action],
        grid=grid,
        charts=charts,
        closing=[front.sources(edition), front.legal_basis(edition), _readings(edition)],
    )


def of_year(year: Year, editions: Sequence[PublicEdition]) -> Files:
    found: Files = {}
    for public in editions:
        found |= _of_edition(year, public)
    # An address that an edition once filled stays, and says what became of that edition.
    for public in reversed(editions):
        about = {"issuer": public.edition.issuer, "disclaimer": front.disclaimer(public.edition)}
        for state in (None, *public.earlier):
            if (path := addresses.page(year.year, None, state)) not in found:
                found[path] = pages.render(
                    path, "gone", year=year, state=state, number=public.number, **about
                )
    return found


def at_the_top(years: Sequence[Year], latest: Edition | None) -> Files:
    """`latest` is the edition that was published last."""
    held = files(__package__)
    found: Files = {}
    if is_english():
        found[addresses.STYLE] = (held / "templates/site.css").read_bytes()
        found[addresses.VERIFIER] = (held / "verify.py.txt").read_bytes()
        found |= _checkpoint(latest, "")
    # These pages speak for every year, and each edition keeps the issuer that it had.
    issuers = {each.in_force.issuer for each in years if each.in_force}
    common = latest if latest and issuers == {latest.issuer} else None
    for path, template in ((addresses.CHECK, "check"), (addresses.HOME, "home")):
        found[path] = pages.render(
            path,
            template,
            years=years,
            latest=latest,
            issuer=common.issuer if common else None,
            disclaimer=front.disclaimer(common) if common else "",
        )
    return found

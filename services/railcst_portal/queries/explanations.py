"""Results, targets and cases in plain words, with the way back to their sources."""

from collections.abc import Iterator

from pydantic import BaseModel

from railcst.events import Event, Fact
from railcst.events.assessments import DraftAssessed, Published
from railcst.events.returns import AccidentsRevised, IndicatorsComputed
from railcst.events.targets import TargetsProposed, TargetsRecord
from railcst.explain.result import Standing, explain_result, title
from railcst.explain.sources import of_result as sources_of_result
from railcst.explain.target import explain_target
from railcst.explain.words import Section, name
from railcst.formats.countries import read_state_or_union, state_name
from railcst.method import UNION, UNITS, Category, Result, Source
from railcst.method.assessment import figures_used
from railcst.method.periods import is_first_set
from railcst.method.units import unit_figures
from railcst.text import quote, say
from railcst.text.translation import tr

from ..base.problems import ProblemError
from ..base.view import View
from . import assessments, cases, targets
from .editions import Edition
from .origins import FigureOrigin, Origin, figure_origins, origins


class Explanation(BaseModel):
    title: str
    sections: list[Section]
    figures: list[FigureOrigin] = []
    """Like `events`, only for the state itself, the Agency, the Commission and auditors."""
    events: list[Origin] = []


async def sources(
    view: View, published: Edition | None, draft: Event[DraftAssessed], result: Result
) -> tuple[list[FigureOrigin], list[Origin]]:
    if not view.sees(result.state):
        return [], []
    inputs, trace = await view.log.by_ids(draft.inputs), result.trace
    figures = await figure_origins(view, inputs, lambda y, row: figures_used({y: row}, trace, y))
    behind: list[Event[Fact]] = [draft, published.event] if published else [draft]
    for each in inputs:
        match each.data:
            case AccidentsRevised() if trace.exclusion:
                history = await view.history(AccidentsRevised, result.state)
                behind += history[: each.version]
            case TargetsRecord() if each.data.target_set.name != trace.target_set:
                pass
            case Published() if not trace.earlier_years:
                pass
            case data if not isinstance(data, IndicatorsComputed | AccidentsRevised):
                behind.append(each)
    return figures, await origins(view, behind)


async def target_sources(view: View, published: Edition | None, result: Result) -> list[str]:
    return sources_of_result(result, await assessments.target_sets(view, published))


async def standing_of(view: View, year: int, published: Edition | None) -> Standing:
    is_history = (await targets.rules(view)).is_history(year)
    is_record = published.event.data.historical if published else is_history
    return Standing(is_history, opens_cases=not is_record)


async def of_result(
    view: View, year: int, state: str, category: Category, edition: str | None
) -> Explanation:
    published, draft = await assessments.workings(view, year, state, edition)
    result = draft.data.result(category)
    figures, events = await sources(view, published, draft, result)
    which = f"edition {published.number}" if published else "draft"
    if published and published.retracted:
        which += ", retracted"
    standing = await standing_of(view, year, published)
    return Explanation(
        title=f"{title(result)} ({which})",
        sections=explain_result(result, standing, await target_sources(view, published, result)),
        figures=figures,
        events=events,
    )


async def of_target(view: View, set_name: str, state: str, unit: str) -> Explanation:
    state = read_state_or_union(state)
    record = (await targets.visible_set(view, set_name)).data
    if unit not in UNITS or not record.target_set.target(state, unit, 9999):
        raise ProblemError(
            404, say("portal.no_such_target", name=quote(set_name), state=state, unit=unit)
        )
    history, trace, figures = await view.history(TargetsRecord, set_name), None, []
    for event in reversed(history):
        is_its_proposal = event.data.european == record.european  # A later one may be retracted.
        if isinstance(event.data, TargetsProposed) and is_its_proposal and view.sees(state):
            trace = next((t for t in event.data.nrvs if (t.state, t.unit) == (state, unit)), None)
            inputs = [each for each in await view.log.by_ids(event.inputs) if each.key == state]
            base = record.target_set.base_years
            figures = await figure_origins(
                view,
                inputs,
                lambda year, row: unit_figures(row, UNITS[unit]) if year in base else (),  # noqa: B023
                Source.ANNEX_H if is_first_set(base[-1] + 2) else None,
            )
            break
    sections = explain_target(record, state, unit, trace)
    if warning := (await targets.summary_of(view, record)).warning:
        lines = (f"{warning[0].upper()}{warning[1:]}.",)
        sections = [Section("This proposal is out of date", lines), *sections]
    about = {"category": name(UNITS[unit].category), "unit": unit, "name": repr(set_name)}
    if state == UNION:
        heading = tr("The CST for {category} (unit {unit}) in the set {name}", **about)
    else:
        heading = tr(
            "The NRV of {state} for {category} (unit {unit}) in the set {name}",
            state=state_name(state),
            **about,
        )
    return Explanation(
        title=heading,
        sections=sections,
        figures=figures,
        events=await origins(view, history) if view.is_staff else [],
    )


def _story(file: cases.CaseFile) -> Iterator[str]:
    for step in file.history:
        sent, by = step.sent or {}, f", by {step.by}" if step.by else ""
        texts = (sent.get(key) for key in ("summary", "question", "opinion"))
        retracted = "(Retracted.)" if step.retracted else ""
        said = " ".join(filter(None, (*texts, step.reason, retracted)))
        what = (
            f"{step.change.replace('-', ' ')}{by} (edition {step.edition}, event {step.position})"
        )
        yield f"{step.time:%Y-%m-%d}: {what}. {said}".strip()
        for each in sent.get("measures", ()):
            yield "Measure: {measure} ({owner}, by {due})".format(**each)
        yield from (f"Document: {each['name']}" for each in sent.get("files", ()))
    yield from (f"The {item} is due on {due}." for item, due in file.case.awaited.items())


async def of_case(view: View, case_id: str) -> Explanation:
    file = await cases.case_file(view, case_id)
    case = file.case
    result = await of_result(view, case.year, case.state, case.category, str(case.edition))
    story = Section(f"The case is {case.status}", tuple(_story(file)))
    update = {"title": f"Case {case.id}: {result.title}", "sections": [story, *result.sections]}
    return result.model_copy(update=update)

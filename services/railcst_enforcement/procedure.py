"""The steps of an open case (Article 5), and its due dates."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import cast

from railcst.deciding import Acceptance, Decision, Decisions, Ledger, RefusedError
from railcst.events import Event, Request, cases
from railcst.events.answers import Refusal
from railcst.events.cases import Case, CaseChanged, CaseStatus, Item
from railcst.events.targets import RulesSet
from railcst.method import Action
from railcst.projections import rules_of
from railcst.text import say


def _with(case: Case, item: Item) -> Case:
    return case.model_copy(
        update={
            "awaited": {each: due for each, due in case.awaited.items() if each is not item},
            "overdue": tuple(each for each in case.overdue if each is not item),
            "received": tuple(each for each in Item if each is item or each in case.received),
        }
    )


def _after_report(case: Case, refusal: str) -> None:
    if Item.REPORT not in case.received:
        raise RefusedError(refusal)


def _extended(case: Case, step: cases.ExtendDeadline, today: date) -> Case:
    if step.item not in case.awaited:
        raise RefusedError(say("case.not_awaited", item=step.item))
    if step.due <= (due := case.awaited[step.item]):
        raise RefusedError(say("case.date_too_early", item=step.item, due=due), Refusal.INVALID)
    if not today <= step.due <= today + timedelta(3650):
        raise RefusedError(say("case.date_out_of_range"), Refusal.INVALID)
    overdue = tuple(each for each in case.overdue if each is not step.item)
    return case.model_copy(
        update={"awaited": case.awaited | {step.item: step.due}, "overdue": overdue}
    )


def _next(
    case: Case, step: cases.CaseRequest, today: date, opinion_due: date
) -> tuple[type[CaseChanged], Case]:
    match step:
        case cases.SendReport():
            return cases.ReportReceived, _with(case, Item.REPORT)
        case cases.SendPlan() | cases.DeclinePlan():
            if case.action is not Action.REPORT_AND_PLAN:
                raise RefusedError(say("case.no_plan_due"))
            _after_report(case, say("case.plan_before_report"))
            sent = isinstance(step, cases.SendPlan)
            return cases.PlanReceived if sent else cases.PlanDeclined, _with(case, Item.PLAN)
        case cases.AskOpinion():
            _after_report(case, say("case.opinion_before_report"))
            if Item.OPINION in case.awaited:
                raise RefusedError(say("case.opinion_awaited"))
            awaited = case.awaited | {Item.OPINION: opinion_due}
            return cases.OpinionAsked, case.model_copy(update={"awaited": awaited})
        case cases.ExtendDeadline():
            return cases.DeadlineExtended, _extended(case, step, today)
        case cases.GiveOpinion():
            if Item.OPINION not in case.awaited:
                raise RefusedError(say("case.opinion_not_asked"))
            return cases.OpinionGiven, _with(case, Item.OPINION)
    assert isinstance(step, cases.CloseCase)
    if case.awaited and not step.waive_outstanding:
        items = [say("case.the_item", item=each) for each in case.awaited]
        raise RefusedError(say("case.still_awaits", items=items))
    closed = {"status": CaseStatus.CLOSED, "awaited": {}, "overdue": ()}
    return cases.CaseClosed, case.model_copy(update=closed)


def after_step(held: CaseChanged, request: Event[Request], opinion_due: date) -> CaseChanged:
    step = cast(cases.CaseRequest, request.data)
    if held.case.status is not CaseStatus.OPEN:
        raise RefusedError(say("case.not_open", case=step.case, status=held.case.status))
    change, case = _next(held.case, step, request.time.date(), opinion_due)
    memory = held.memory
    if isinstance(step, cases.ExtendDeadline):
        # The date is the Commission's now, not an edition's.
        since = {item: n for item, n in memory.owed_since.items() if item is not step.item}
        memory = memory.model_copy(update={"owed_since": since})
    return change(case=case, reason=step.reason, memory=memory)


def take_step(ledger: Ledger, request: Event[Request], step: cases.CaseRequest) -> Decisions:
    if (held := ledger.get(CaseChanged, step.case)) is None:
        raise RefusedError(say("case.no_such_case", case=step.case), Refusal.NOT_FOUND)
    opinion_due = request.time.date() + timedelta(rules_of(ledger).opinion_days)
    fact = after_step(held.data, request, opinion_due)
    yield Decision(fact, [held, ledger.get(RulesSet)])
    if isinstance(step, cases.ExtendDeadline):
        yield Acceptance(say("case.extended", case=step.case, item=step.item, due=step.due))
    else:
        yield Acceptance(say("case.changed", case=step.case, change=fact.change.replace("-", "_")))


def overdue(ledger: Ledger, today: date) -> Iterator[Decision]:
    for name in ledger.firsts(CaseChanged):
        for item in Item:
            (held,) = ledger.all(CaseChanged, name)
            case = held.data.case
            if case.awaited.get(item, today) < today and item not in case.overdue:
                late = case.model_copy(update={"overdue": (*case.overdue, item)})
                reason = say("case.overdue", item=item, due=case.awaited[item])
                yield Decision(
                    cases.CaseOverdue(case=late, item=item, reason=reason, memory=held.data.memory),
                    [held],
                    held,
                )

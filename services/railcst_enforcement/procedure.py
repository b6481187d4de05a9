"""The steps of an open case (Article 5), and its due dates."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import cast

from railcst.deciding import Decision, Decisions, Ledger, Receipt, RefusedError
from railcst.events import Event, Request, cases
from railcst.events.answers import Refusal
from railcst.events.cases import Case, CaseChanged, CaseStatus, Item
from railcst.events.targets import RulesSet
from railcst.method import Action
from railcst.projections import rules_of


def _with(case: Case, item: Item) -> Case:
    return case.model_copy(
        update={
            "awaited": {each: due for each, due in case.awaited.items() if each is not item},
            "overdue": tuple(each for each in case.overdue if each is not item),
            "received": tuple(each for each in Item if each is item or each in case.received),
        }
    )


def _after_report(case: Case, what: str) -> None:
    if Item.REPORT not in case.received:
        raise RefusedError(f"{what} follows the state's report, which has not been sent yet")


def _extended(case: Case, step: cases.ExtendDeadline, today: date) -> Case:
    if step.item not in case.awaited:
        raise RefusedError(f"the case awaits no {step.item}")
    if step.due <= (due := case.awaited[step.item]):
        raise RefusedError(f"the {step.item} is due on {due}; give a later date", Refusal.INVALID)
    if not today <= step.due <= today + timedelta(3650):
        raise RefusedError("give a date between today and ten years from now", Refusal.INVALID)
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
                raise RefusedError("only a probable deterioration calls for a plan (Article 5(b))")
            _after_report(case, "a plan, or the reason for having none,")
            sent = isinstance(step, cases.SendPlan)
            return cases.PlanReceived if sent else cases.PlanDeclined, _with(case, Item.PLAN)
        case cases.AskOpinion():
            _after_report(case, "a technical opinion")
            if Item.OPINION in case.awaited:
                raise RefusedError("a technical opinion is already awaited")
            awaited = case.awaited | {Item.OPINION: opinion_due}
            return cases.OpinionAsked, case.model_copy(update={"awaited": awaited})
        case cases.ExtendDeadline():
            return cases.DeadlineExtended, _extended(case, step, today)
        case cases.GiveOpinion():
            if Item.OPINION not in case.awaited:
                raise RefusedError("the Commission has not asked for a technical opinion")
            return cases.OpinionGiven, _with(case, Item.OPINION)
    assert isinstance(step, cases.CloseCase)
    if case.awaited and not step.waive_outstanding:
        awaited_text = " and the ".join(case.awaited)
        raise RefusedError(f"the case still awaits the {awaited_text}; wait, or expressly waive it")
    closed = {"status": CaseStatus.CLOSED, "awaited": {}, "overdue": ()}
    return cases.CaseClosed, case.model_copy(update=closed)


def after_step(held: CaseChanged, request: Event[Request], opinion_due: date) -> CaseChanged:
    step = cast(cases.CaseRequest, request.data)
    if held.case.status is not CaseStatus.OPEN:
        raise RefusedError(f"the case {step.case} is {held.case.status}")
    change, case = _next(held.case, step, request.time.date(), opinion_due)
    memory = held.memory
    if isinstance(step, cases.ExtendDeadline):
        # The date is the Commission's now, not an edition's.
        since = {item: n for item, n in memory.owed_since.items() if item is not step.item}
        memory = memory.model_copy(update={"owed_since": since})
    return change(case=case, reason=step.reason, memory=memory)


def take_step(ledger: Ledger, request: Event[Request], step: cases.CaseRequest) -> Decisions:
    if (held := ledger.get(CaseChanged, step.case)) is None:
        raise RefusedError(f"there is no case {step.case}", Refusal.NOT_FOUND)
    opinion_due = request.time.date() + timedelta(rules_of(ledger).opinion_days)
    fact = after_step(held.data, request, opinion_due)
    yield Decision(fact, [held, ledger.get(RulesSet)])
    detail = f"{step.case}: {fact.change.replace('-', ' ')}"
    if isinstance(step, cases.ExtendDeadline):
        detail += f"; the {step.item} is due on {step.due}"
    yield Receipt(detail)


def overdue(ledger: Ledger, today: date) -> Iterator[Decision]:
    for name in ledger.firsts(CaseChanged):
        for item in Item:
            (held,) = ledger.all(CaseChanged, name)
            case = held.data.case
            if case.awaited.get(item, today) < today and item not in case.overdue:
                late = case.model_copy(update={"overdue": (*case.overdue, item)})
                reason = f"the {item} was due on {case.awaited[item]}"
                yield Decision(
                    cases.CaseOverdue(case=late, item=item, reason=reason, memory=held.data.memory),
                    [held],
                    held,
                )

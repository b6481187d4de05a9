"""Holding a step to the values that its author saw. A set's name alone can come to mean others."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from railcst.deciding import Acceptance, Decisions, History, Ledger, RefusedError
from railcst.events import Event, Request
from railcst.events.file_readings import FileReading
from railcst.events.targets import AdoptTargets, OnSetValues, ProposeTargets, TargetsRecord
from railcst.formats import Remark
from railcst.legacy.procedures import holding
from railcst.set_contents import changed_figures, outdated_in_words, values_digest
from railcst.text import quote, say

from . import sets, steps


def _seen(request: Event[Request], step: OnSetValues, history: History) -> Iterator[str]:
    """The digest that the step names, and that of the set on which it began to wait."""
    if step.expected_digest:
        yield step.expected_digest
    if not request.approval:
        return
    # A step of an earlier release names none, so the log must tell.
    for answer in history.stream(Request.stream(request.approval.request))[1:2]:
        versions = history.stream(TargetsRecord.stream(step.name))
        earlier = [each for each in versions if each.position < answer.position]
        for event in earlier[-1:]:
            yield values_digest(cast(TargetsRecord, event.data).target_set)


def _check(ledger: Ledger, request: Event[Request], step: OnSetValues, history: History) -> None:
    is_adoption = isinstance(step, AdoptTargets)
    held = sets.held_set(ledger, step.name, adopted=not is_adoption)
    now = values_digest(held.data.target_set)
    if any(each != now for each in _seen(request, step, history)):
        code = "targets.proposal_differs" if is_adoption else "targets.set_differs"
        raise RefusedError(say(code, name=quote(step.name)))


def _with_note(decisions: Decisions, note: str) -> Decisions:
    for each in decisions:
        if note and isinstance(each, Acceptance):
            yield replace(each, notes=[Remark("", "", note), *each.notes])
        else:
            yield each


def decide(
    ledger: Ledger, request: Event[Request], reading: FileReading | None, history: History
) -> Decisions:
    step = request.data
    if not holding(request).steps_name_their_content:
        return steps.decide(ledger, request, reading)
    if isinstance(step, ProposeTargets):
        changed = changed_figures(ledger, step.name or str(step.year), history)
        return sets.propose(ledger, step, is_outdated=bool(changed))
    if isinstance(step, OnSetValues):
        _check(ledger, request, step, history)
    note = ""
    if isinstance(step, AdoptTargets):
        note = outdated_in_words(step.name, changed_figures(ledger, step.name, history))
    return _with_note(steps.decide(ledger, request, reading), note)

"""Publishing a year (3.1.3)."""

from railcst.deciding import Decision, Decisions, Ledger, Receipt, RefusedError
from railcst.events import Event, Fact, Request
from railcst.events.assessments import DraftAssessed, Publish, Published, publication_due
from railcst.events.returns import IndicatorsComputed
from railcst.events.targets import RulesSet
from railcst.formats.errors import listing
from railcst.method import compare_union, in_force, window
from railcst.projections import adopted_sets, digest_of, evidence_of, rules_of

from . import drafts


def edition_of(inputs: Ledger, year: int, reason: str) -> Published:
    held, rules = inputs.all(DraftAssessed, year), rules_of(inputs)
    evidence, before = evidence_of(inputs), inputs.data(Published, year)
    return Published(
        year=year,
        edition=before.edition + 1 if before else 1,
        reason=reason,
        due=publication_due(year),
        verdicts=tuple(result.verdict for each in held for result in each.data.results),
        drafts={each.data.state: each.id for each in held},
        union=compare_union(evidence.returns, in_force(evidence.target_sets, year), year),
        rules=rules,
        digest=digest_of((each.data for each in held), rules),
    )


def _inputs(ledger: Ledger, year: int) -> list[Event[Fact]]:
    found = (
        ledger.get(RulesSet),
        ledger.get(Published, year),
        *adopted_sets(ledger),
        *ledger.all(DraftAssessed, year),
        *(each for each in ledger.all(IndicatorsComputed) if each.data.year in window(year)),
    )
    return [event for event in found if event]


def publish(ledger: Ledger, request: Event[Request], step: Publish) -> Decisions:
    year, before = step.year, ledger.data(Published, step.year)
    sets = [each.data.target_set for each in adopted_sets(ledger)]
    if not in_force(sets, year) and not step.without_targets:
        raise RefusedError(f"no adopted set of targets is in force in {year}")
    yield from drafts.refresh(ledger, [request], also_year=year)
    inputs = _inputs(ledger, year)
    edition = edition_of(Ledger(inputs), year, step.reason)
    if not edition.verdicts:
        raise RefusedError("there are no returns and no targets, so there is nothing to publish")
    if step.expected_digest not in (None, edition.digest):
        raise RefusedError(f"the drafts of {year} have changed since they were reviewed")
    if before and (before.digest, before.union) == (edition.digest, edition.union):
        yield Receipt(f"{year} is unchanged since edition {before.edition}")
        return
    waiting = sorted({verdict.state for verdict in edition.verdicts if verdict.provisional})
    if waiting and not step.provisional:
        raise RefusedError(
            f"requests for accident details are open for {listing(waiting, 30)}; "
            "wait for the answers, close the requests, or publish as provisional"
        )
    if before and not step.reason.strip():
        raise RefusedError(f"{year} is already published; a new edition must state its reason")
    yield Decision(edition, inputs)
    yield from drafts.refresh(ledger, ledger.all(Published, year))
    yield Receipt(f"published {year}, edition {edition.edition}")

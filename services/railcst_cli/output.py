"""Results go to standard output; progress and warnings go to standard error."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import is_dataclass
from fractions import Fraction
from pathlib import Path
from typing import IO, Any

from railcst.advice import dependence, doubts
from railcst.explain.summary import counted, headline
from railcst.formats import Remark
from railcst.formats.errors import listing
from railcst.formats.output import ASSESSMENT_COLUMNS, Row, cell_text, printable, to_csv
from railcst.method import Action, Category, Outcome, Verdict
from railcst.method.exact import exact_text
from railcst.method.results import WITHOUT_NRV

from .errors import UsageError
from .options import Style

_MOST_NOTES = 20


def tell(text: object) -> None:
    print(printable(str(text)), file=sys.stderr, flush=True)


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {name: getattr(value, name) for name in value.__dataclass_fields__}
    return exact_text(value) if isinstance(value, Fraction) else str(value)


def show_json(document: object) -> None:
    print(json.dumps(document, default=_plain, indent=2))


def _table(columns: Sequence[str], rows: Sequence[Row]) -> str:
    # Not Rich: on thousands of rows it is slow, and in a narrow window it cuts values short.
    cells = [[" ".join(cell_text(row.get(name)).split()) for name in columns] for row in rows]
    kept = [i for i in range(len(columns)) if not cells or any(row[i] for row in cells)]
    widths = {i: max(len(row[i]) for row in (columns, *cells)) for i in kept}
    rule = ["-" * min(widths.get(i, 0), 40) for i in range(len(columns))]
    lines = ("  ".join(row[i].ljust(widths[i]) for i in kept) for row in (columns, rule, *cells))
    return "".join(line.rstrip() + "\n" for line in lines)


def show(
    style: Style, columns: Sequence[str], rows: Sequence[Row], document: object = None
) -> None:
    """`document` stands in for the rows in JSON, where there is more to say than a table holds."""
    if style is Style.JSON:
        show_json(rows if document is None else document)
    else:
        sys.stdout.write((to_csv if style is Style.CSV else _table)(columns, rows))


def _remarks(row: Row) -> str:
    advice, doubt = row.get(dependence.COLUMN), row.get(doubts.COLUMN)
    why = row.get("qualified_pass") and row["why"]
    said = (why, row["note"], doubt and f"doubt matters: {doubt}", advice and f"advice: {advice}")
    return "; ".join(str(each) for each in said if each)


def headline_of(rows: Iterable[Row]) -> str:
    verdicts = [
        Verdict(
            year=row["year"],
            state=row["state"],
            category=Category(row["category"]),
            outcome=Outcome(row["outcome"]),
            action=Action(row["action"]) if row["action"] else None,
            code=row["code"],
        )
        for row in rows
    ]
    return headline(verdicts)


def _show_deteriorations(worse: Sequence[Row]) -> None:
    print("\nDeteriorations\n")
    show(Style.TABLE, ("year", "state", "category", "outcome", "provisional", "action"), worse)
    lines = (f"{row['state']}: {line}" for row in worse for line in row.get("target_sources", ()))
    if distinct := list(dict.fromkeys(lines)):
        print("\nThe targets that they rest on\n")
        print("\n".join(map(printable, distinct)))


def show_results(
    style: Style, rows: Sequence[Row], document: object = None, *, fold: bool = True
) -> None:
    """A table is for a person: it folds the rows with no NRV away, and ends with what matters."""
    columns = (*ASSESSMENT_COLUMNS, dependence.COLUMN, doubts.COLUMN)
    if style is not Style.TABLE:
        show(style, columns, rows, document)
        return
    with_nrv = [row for row in rows if row["code"] not in WITHOUT_NRV]
    if shown := with_nrv if fold else rows:
        # In one last column, since a long remark would push any other far to the right.
        show(style, ASSESSMENT_COLUMNS, [{**row, "note": _remarks(row)} for row in shown])
    print(f"\nSummary: {headline_of(rows)}")
    if hidden := len(rows) - len(shown):
        print(f"Not shown: {hidden:,} with no NRV on record; --all shows them.")
    if hanging := sum(bool(row.get(doubts.COLUMN)) for row in with_nrv):
        print(f"A doubt matters in {counted(hanging, 'result')}; see the notes above.")
    if worse := [row for row in with_nrv if row["action"]]:
        _show_deteriorations(worse)
    elif all(row["outcome"] == Outcome.NOT_ASSESSABLE for row in rows):
        print("Nothing could be assessed. A year needs targets, and figures of two years earlier.")


def before_and_after(change: Row) -> Row:
    def said(verdict: Row | None) -> str:
        if not verdict:
            return ""
        return (
            f"{verdict['outcome']} (provisional)" if verdict["provisional"] else verdict["outcome"]
        )

    return {**change, "before": said(change["before"]), "after": said(change["after"])}


def say_notes(notes: Sequence[Remark]) -> None:
    for note in notes[:_MOST_NOTES]:
        tell(f"note: {note}")
    if len(notes) > _MOST_NOTES:
        tell(f"note: and {len(notes) - _MOST_NOTES} more notes")


def say_doubts(doubts: Iterable[Mapping[str, Any]]) -> None:
    """Grouped by cause, with one example each."""
    by_cause: dict[str, list[Mapping[str, Any]]] = {}
    for doubt in doubts:
        by_cause.setdefault(doubt["cause"], []).append(doubt)
    for cause, found in sorted(by_cause.items()):
        places: dict[str, list[str]] = {}
        for doubt in found:
            places.setdefault(doubt["figures"][0], []).append("{state} {year}".format(**doubt))
        example = "{state} {year}: {detail}".format(**found[0])
        tell(f"warning: {cause.replace('_', ' ')} ({len(found)}), such as {example}")
        for figure, returns in places.items():
            tell(f"  {figure}: {listing(dict.fromkeys(returns), 40)}")


def say_effects(receipt: Row) -> None:
    from railcst.explain.effects import effects_in_words

    if receipt["status"] not in ("accepted", "waiting"):
        return
    if (effects := receipt.get("effects")) is None:
        tell("warning: the receipt gives no effects; see railcst status")
        return
    for line in effects_in_words(effects) or ["nothing is overwritten, and no verdict changes"]:
        tell(f"{'once approved' if receipt['status'] == 'waiting' else 'effect'}: {line}")


def show_receipt(style: Style, columns: Sequence[str], receipt: Row) -> None:
    say_notes([Remark(**note) for note in receipt["notes"]])
    say_doubts(receipt["doubts"])
    say_effects(receipt)
    row = receipt
    if receipt.get("dry_run"):
        tell(
            "Dry run: nothing is stored. To take the step only if it still does exactly this, "
            f"give --expect-effects {receipt['effects']['digest']} in place of --dry-run."
        )
        row = {**receipt, "position": None, "status": f"would be {receipt['status']}"}
    show(style, columns, [row], receipt)


@contextmanager
def writing(path: Path) -> Iterator[IO[bytes]]:
    """The file appears whole or not at all."""
    in_place = path.exists() and not path.is_file()  # Such as /dev/stdout.
    draft = path if in_place else path.with_name(f".railcst-{os.urandom(16).hex()}")
    try:
        stream = draft.open("wb")
    except OSError as error:
        raise UsageError(f"{path} cannot be written: {error.strerror}") from None
    try:
        with stream:
            yield stream
        if not in_place:
            draft.replace(path)
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)

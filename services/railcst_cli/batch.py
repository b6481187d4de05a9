"""Taking a set of files through the whole procedure, in each role in turn."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from railcst.eventlog.log import has_steps
from railcst.events.targets import Rules
from railcst.formats import File
from railcst.messaging import Context
from railcst.method import Readings
from railcst.method.exact import exact_text
from railcst.runtime import progress

from .client import Client
from .errors import UsageError
from .inputs import AssessmentFiles
from .local import in_process, local_actor
from .options import as_sent
from .output import say_effects, tell

_REASON = "railcst run"


@dataclass(kw_only=True)
class Batch(AssessmentFiles):
    years: range
    historical_until: int = 0


_FOLDER = Path(__file__).parent / "example"
EXAMPLE = Batch(
    [_FOLDER / "returns.csv"],
    _FOLDER / "targets.csv",
    _FOLDER / "accidents.csv",
    years=range(2024, 2027),
)


def _note_other_readings(held: Readings, asked: Readings) -> None:
    """Or the results would differ from those of `calc` without a word."""
    options = [
        f"--{name.replace('_', '-')} {exact_text(value) if isinstance(value, Fraction) else value}"
        for name, value in vars(held).items()
        if value != getattr(asked, name)
    ]
    if options:
        tell(f"note: readings set earlier in this log still hold: {' '.join(options)}")


async def publish_batch(context: Context, batch: Batch) -> tuple[list[Any], list[Any]]:
    """The published results of the batch's years, and their cases."""
    agency, commission = (in_process(context, local_actor(r)) for r in ("agency", "commission"))
    spelling: dict[str, Any] = {"options": as_sent(batch.reading.spelling), "reason": _REASON}
    is_new = not await has_steps(context.log.pool)

    async def take(client: Client, path: str, step: Mapping[str, Any], *files: Path) -> None:
        # In a new log there is nothing to overwrite, and the results are all the effects.
        loaded = [File.load(each) for each in files]
        receipt = await client.send(path, step, loaded, {"effects": not is_new})
        if receipt["status"] == "waiting":
            raise UsageError(
                f"request {receipt['id']}: {receipt['detail']}; run this again afterwards"
            )
        tell(receipt["detail"])
        if any(each["code"] == "publication.long_past" for each in receipt["notes"]):
            tell(f"note: {step['year']} is long past, and opens live cases; see --historical-until")
        if not is_new and receipt["changes"]:
            say_effects(receipt)

    if batch.choices.given:
        await take(agency, "/rules", asdict(batch.choices) | {"reason": _REASON})
    _note_other_readings(Rules(**await agency.get("/rules")).readings, batch.choices.readings)
    step = spelling | {"options": as_sent(batch.reading.options)}
    await take(agency, "/submissions", step, *batch.returns)
    if batch.accidents:
        await take(agency, "/submissions", spelling, batch.accidents)
    # Drafts begin with the targets, so each is worked out once if the indicators are all there.
    await progress.wait_until_idle(context.log.pool, 600)
    await take(
        commission, "/targets/load", spelling | as_sent(batch.of_the_set.details), batch.targets
    )
    for year in batch.years:
        step = {"year": year, "provisional": True, "without_targets": True, "reason": _REASON}
        step |= {"without_returns": True, "historical": year <= batch.historical_until or None}
        await take(agency, "/assessments/publish", step)
    await progress.wait_until_idle(context.log.pool, 600)
    results = [r for y in batch.years for r in (await agency.get(f"/assessments/{y}"))["results"]]
    return results, [case for case in await agency.get("/cases") if case["year"] in batch.years]

"""Advice. It changes no legal outcome."""

from typing import Annotated, Generic, TypeVar

from fastapi import APIRouter, Query
from pydantic import BaseModel

from railcst.advice import LABEL
from railcst.advice.chance import MODEL, Chance, Sampling
from railcst.advice.headroom import Outlook
from railcst.advice.what_if import Move
from railcst.formats.scenarios import read_amount
from railcst.method import Source, Step4Reading, window
from railcst.method.figures import SCALING_BASES
from railcst.text import say
from railcst.text.models import Coded

from ..base.problems import ProblemError
from ..queries import advice
from ..queries.what_if import read_scenario, what_if
from .common import Viewer, Year

router = APIRouter(prefix="/advice", tags=["advice"])
T = TypeVar("T")


class Advice(BaseModel, Generic[T]):
    label: str = LABEL
    results: list[T]
    notes: list[str] = []
    coded_notes: list[Coded] = []
    """The same notes, each with its code."""


@router.get("/outlook/{year}")
async def get_outlook(
    view: Viewer,
    year: Year,
    state: str | None = None,
    base: Annotated[list[str] | None, Query(description="Such as train_km=1.2e8.")] = None,
) -> Advice[Outlook]:
    """How bad the latest year of the window could be, and still pass step 1 or 2."""
    given = dict(each.partition("=")[::2] for each in base or ())
    if given.keys() - SCALING_BASES:
        raise ProblemError(422, say("portal.unknown_scaling_base", known=list(SCALING_BASES)))
    bases = {name: read_amount(value) for name, value in given.items()}
    return Advice[Outlook](results=await advice.outlook(view, year, state, bases))


@router.get("/chance/{year}")
async def get_chance(
    view: Viewer,
    year: Year,
    state: str | None = None,
    draws: int = Sampling.draws,
    seed: int = Sampling.seed,
    rise_years: int = Sampling.rise_years,
) -> Advice[Chance]:
    """How often a state would be flagged at its NRV, and after a real rise of 50% or 100%."""
    found = await advice.chances(view, year, state, Sampling(draws, seed, rise_years))
    return Advice[Chance](label=f"{LABEL} {MODEL}", results=found)


@router.get("/what-if/{year}")
async def get_what_if(
    view: Viewer,
    year: Year,
    last_year: int | None = None,
    state: str | None = None,
    figure: Annotated[list[str] | None, Query(description="STATE:YEAR:FIGURE=VALUE.")] = None,
    target: Annotated[list[str] | None, Query(description="STATE:UNIT=VALUE.")] = None,
    recalculate_in: int | None = None,
    step4: Step4Reading | None = None,
    content: str | None = None,
    confidence: str | None = None,
    prevailing_source: Source | None = None,
) -> Advice[Move]:
    """The outcomes that would move. Nothing is written to the log."""
    for each in (year, last_year or year):
        window(each)  # Refuses a year that the method does not cover.
    chosen = {"step4": step4, "prevailing_source": prevailing_source}
    levels = {"content": content, "confidence": confidence}
    readings = {name: value for name, value in chosen.items() if value}
    numbers = {name: read_amount(value) for name, value in levels.items() if value}
    years = range(year, (last_year or year) + 1)
    scenario = read_scenario(figure or (), target or (), recalculate_in)
    found = await what_if(view, years, state, scenario, readings | numbers)
    notes = scenario.notes(years)
    return Advice[Move](results=found, notes=notes, coded_notes=[Coded(text=n) for n in notes])

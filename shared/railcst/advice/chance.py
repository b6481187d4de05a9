"""How often luck alone would flag a state, and how often a real rise would be caught."""

from dataclasses import dataclass, field
from math import sqrt

from railcst.method import Category, Evidence, MethodError, Readings, window
from railcst.method.readings import DEFAULT_READINGS
from railcst.text import Parameters, Worded, say
from railcst.text.translation import tr_later

MOST_DRAWS = 200_000
MODEL = tr_later(
    "Each year's killed, seriously injured and accidents are drawn as independent Poisson counts. "
    "The expected FWSI is the NRV times the state's own scaling base, in its own mix of killed "
    "and injured; accidents come at its own earlier rate. Real casualties come in clusters, and "
    "no accident is excluded here, so luck can play a larger part than this shows."
)


@dataclass(frozen=True)
class Sampling:
    draws: int = 10_000
    seed: int = 2009460
    rise_years: int = 3
    """For how many of the latest reported years a rise has lasted."""

    def __post_init__(self) -> None:
        if not (100 <= self.draws <= MOST_DRAWS and 1 <= self.rise_years <= 7 and self.seed >= 0):
            raise MethodError(say("outlook.bad_sampling", most=MOST_DRAWS))


DEFAULT_SAMPLING = Sampling()


@dataclass(frozen=True)
class Chance(Worded):
    """Shares of histories that end in a possible or probable deterioration."""

    text_field = "note"
    state: str
    category: Category
    year: int
    flagged_at_nrv: float | None = None
    caught_at_50: float | None = None
    caught_at_100: float | None = None
    error: float | None = None
    """The widest of the three shares' 95% Wilson intervals reaches this far to either side."""
    note: str = ""
    code: str = ""
    parameters: Parameters = field(default_factory=dict, hash=False)


def _error(share: float, draws: int, z: float = 1.96) -> float:
    shrink = 1 + z * z / draws
    centre = (share + z * z / (2 * draws)) / shrink
    return (
        abs(centre - share) + z * sqrt(share * (1 - share) / draws + (z / draws) ** 2 / 4) / shrink
    )


def chance_of(
    evidence: Evidence,
    state: str,
    year: int,
    category: Category,
    readings: Readings = DEFAULT_READINGS,
    sampling: Sampling = DEFAULT_SAMPLING,
) -> Chance:
    from .simulation import Simulation

    try:
        model = Simulation(evidence, state, year, category, readings)
    except MethodError as error:
        return Chance(state, category, year, note=str(error))
    size = sampling.draws
    scenarios = model.scenarios(sampling.seed, size, (0, 0.5, 1), sampling.rise_years)
    flagged, half, double = (model.flagged(each) / size for each in scenarios)
    widest = round(max(_error(each, size) for each in (flagged, half, double)), 4)
    return Chance(state, category, year, flagged, half, double, widest)


def chances(
    evidence: Evidence,
    year: int,
    readings: Readings = DEFAULT_READINGS,
    sampling: Sampling = DEFAULT_SAMPLING,
    state: str | None = None,
) -> list[Chance]:
    window(year)
    return [
        chance_of(evidence, each, year, category, readings, sampling)
        for each in evidence.states
        if state in (None, each)
        for category in sorted(Category)
    ]

"""Check a railcst export, bundle or proof: python verify.py FILE --key KEY [--checkpoint FILE]

Written from the Annex of Decision 2009/460/EC, docs/method.md and docs/log-format.md. It shares no
code with railcst. Numbers such as 3.2.3 are points of the Annex. None means unknown, never zero.
"""

import argparse
import gzip
import hashlib
import json
import math
import os
from base64 import b64decode
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_HALF_EVEN, Context
from fractions import Fraction
from functools import cache, reduce
from pathlib import Path
from typing import Any

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

Json = dict[str, Any]
Streams = dict[str, Json]  # the data of each stream's latest event
Keys = dict[tuple[str, bytes], Ed25519PublicKey]  # by origin and id
Rows = dict[tuple[str, str], Fraction | None]  # targets, by state and unit

PERSONS = ("passengers", "employees", "level_crossing_users", "unauthorised_persons", "others")
CATEGORIES = (*PERSONS, "whole_society")
HARMS = ("killed", "seriously_injured")
CROSSING_BASE = "train_km level_crossings track_km"  # the first two multiplied, over the third
UNITS = {  # Appendix 1: the risk category, the scaling base, and the accidents of 3.2.5
    "1.1": ("passengers", "passenger_train_km", "accidents"),
    "1.2": ("passengers", "passenger_km", "accidents"),
    "2": ("employees", "train_km", "accidents"),
    "3.1": ("level_crossing_users", "train_km", "level_crossing_accidents"),
    "3.2": ("level_crossing_users", CROSSING_BASE, "level_crossing_accidents"),
    "4": ("others", "train_km", "accidents"),
    "5": ("unauthorised_persons", "train_km", "rolling_stock_accidents"),
    "6": ("whole_society", "train_km", "accidents"),
}
MEMBERS = "AT BE BG CY CZ DE DK EE EL ES FI FR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
OUTCOMES = ("acceptable", "possible_deterioration", "probable_deterioration")  # 3.1.5
ACTIONS = {"possible_deterioration": "report", "probable_deterioration": "report_and_plan"}
STEP = {True: "passed", False: "failed", None: None}
VERDICT = ("outcome", "step1", "step2", "step3", "step4", "action", "provisional")
PUBLISHED = "railcst.assessment.published.v1"

# The report, which the checks fill and main() prints.
checked: Counter[str] = Counter()
notes: list[str] = []
differences: list[str] = []
not_checked = [
    "that the recorded figures and accidents match the submitted files, or are true",
    "sets entered as published; the merits of readings, discretion, amendments and timetables",
    "cases, notices, deadlines, indicators, traces, notes and the Union's comparison",
    "who was entitled to act, the events' times, and whether a step was rightly taken or refused",
]


def require(holds: object, otherwise: str) -> None:
    if not holds:
        differences.append(otherwise)


# Observations and averages (1.2, 2.3, 3.3)


def figures_that_count(streams: Streams, state: str, year: int, prevailing: str) -> Json:
    entries = [f["entry"] for f in streams.get(f"return/{state}/{year}", {}).get("figures", [])]
    entries = [e for e in entries if e.get("network", "in_scope") == "in_scope" and e["value"]]
    entries.sort(key=lambda e: [prevailing, "csi", "annex_h", "traffic"].index(e["source"]))
    figures = {entry["figure"]: Fraction(entry["value"]) for entry in reversed(entries)}
    for harm in HARMS:  # the reported total, or else the sum of the five categories
        parts = [figures.get(f"{who}_{harm}") for who in PERSONS]
        if f"total_{harm}" in figures or None not in parts:
            summed = Fraction(sum(filter(None, parts)))
            figures[f"whole_society_{harm}"] = figures.get(f"total_{harm}", summed)
    return figures


def raw_figures(figures: Json, unit: str) -> list[Fraction]:
    """The killed, the seriously injured and the scaling base's figures; or none, if one lacks."""
    category, scaling_base, _ = UNITS[unit]
    names = [f"{category}_{harm}" for harm in HARMS] + scaling_base.split()
    return [figures[name] for name in names] if figures.keys() >= set(names) else []


def observation(raw: list[Fraction], excluded_fwsi: Fraction | int = 0) -> Fraction | None:
    if not raw or 0 in raw[2:]:
        return None
    killed, seriously_injured, *base = raw
    scaling_base = base[0] if len(base) == 1 else base[0] * base[1] / base[2]
    return (killed + seriously_injured / 10 - excluded_fwsi) / scaling_base


def weighted_average(observations: Sequence[Fraction | None]) -> Fraction | None:
    known = [obs for obs in observations if obs is not None]
    if not known or None in observations:
        return None
    av = Fraction(sum(known), len(known))  # 2.3.1 and 3.3.1; if it is zero, any weights will do
    weights = [1 / max(abs(obs - av), av / 100) if av else 1 for obs in known]
    return Fraction(sum(w * obs for w, obs in zip(weights, known, strict=True)), sum(weights))


# Setting targets (2.1, 2.2)


def is_member(state: str, year: int) -> bool:
    joined_or_left = {"HR": year >= 2014, "UK": year <= 2020}
    return joined_or_left.get(state, state in MEMBERS.split() or "QM" <= state <= "QZ")


def rounded(value: Fraction | None) -> Fraction | None:
    return value and Fraction(Context(12, ROUND_HALF_EVEN).divide(*value.as_integer_ratio()))


def rows_of(targets: Iterable[Json]) -> Rows:
    return {(t["state"], t["unit"]): t["value"] and Fraction(t["value"]) for t in targets}


class Proposal:
    """The NRVs (2.1) and CSTs (2.2) that the returns give for a set made in this year."""

    def __init__(self, streams: Streams, year: int) -> None:
        self.year, self.base_years = year, range(year - (5 if year < 2011 else 7), year - 1)
        self.nrvs: Rows = {}
        self.needs_discretion: set[tuple[str, str]] = set()
        self.ten_times_average: dict[str, Fraction | None] = {}
        readings = streams["rules"]["rules"]["readings"] if "rules" in streams else {}
        source = "annex_h" if year < 2011 else readings.get("prevailing_source", "csi")  # 1.1.2
        states = {name.split("/")[1] for name in streams if name.startswith("return/")}
        for unit in UNITS:
            members = []
            for state in states:
                years = [figures_that_count(streams, state, y, source) for y in self.base_years]
                raws = [raw_figures(figures, unit) for figures in years]
                observations = [observation(raw) for raw in raws]
                self.nrvs[state, unit] = rounded(weighted_average(observations))
                if None not in observations and observations.count(Fraction(0)) > 2:  # 2.1.1(d)
                    self.nrvs[state, unit] = None
                    self.needs_discretion.add((state, unit))
                if is_member(state, year) and all(raws):
                    members.append(raws)
            by_year = zip(*members, strict=True)  # 2.2.2: each figure is summed over the members
            sums = [
                [Fraction(sum(figure)) for figure in zip(*raws, strict=True)] for raws in by_year
            ]
            average = weighted_average([observation(raw) for raw in sums])
            self.ten_times_average[unit] = rounded(average and 10 * average)

    def compare(self, target_set: Json) -> Iterator[str]:
        targets, recorded = target_set["targets"], rows_of(target_set["targets"])
        if range(target_set["base_from"], target_set["base_to"] + 1) != self.base_years:  # 2.3.1
            yield f"its base years are not {self.base_years[0]} to {self.base_years[-1]}"
        discretionary = rows_of(t for t in targets if t["basis"] == "discretionary")
        worked = self.nrvs | {k: v for k, v in discretionary.items() if k in self.needs_discretion}
        for unit, cap in self.ten_times_average.items():  # 2.2.1
            nrvs = [v for (s, u), v in worked.items() if u == unit and is_member(s, self.year)]
            highest = max((nrv for nrv in nrvs if nrv is not None), default=None)
            worked["EU", unit] = highest if highest is None or cap is None else min(highest, cap)
        for key in sorted(recorded.keys() | worked.keys()):
            pair = [rows.get(key, "no row") for rows in (recorded, worked)]
            if pair[0] != pair[1]:
                was, due = (f"{float(v):.12g}" if isinstance(v, Fraction) else v for v in pair)
                yield f"{key[0]} {self.year} unit {key[1]}: recorded {was}, worked out {due}"


# Step 4's distributions (3.2.5), which alone use floats


def likely_counts(mean: float, up_to: int) -> range:
    reach = 10 * math.sqrt(mean) + 40  # counts beyond add nothing that a float could hold
    return range(max(0, int(mean - reach)), min(up_to, int(mean + reach)) + 1)


def poisson_cdf(count: int, mean: float) -> float:
    logs = (k * math.log(mean) - mean - math.lgamma(k + 1) for k in likely_counts(mean, count))
    return math.fsum(map(math.exp, logs)) if mean else float(count >= 0)


def within_bound(latest: int, earlier: int, scale: Fraction, readings: Json) -> bool:
    """3.2.5. A count is at most a quantile if the lower counts fall short of its level."""
    content, confidence = (float(Fraction(readings[name])) for name in ("content", "confidence"))
    if readings["step4"] == "rate_ratio":  # at equal rates, the latest year's share is binomial
        n, p, lower = latest + earlier, float(scale / (1 + scale)), 0.0
        for k in likely_counts(n * p, latest - 1):  # through logarithms, so nothing overflows
            ways = math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
            lower += math.exp(ways + k * math.log(p) + (n - k) * math.log1p(-p))
        return lower < confidence
    # χ²(confidence; 2x + 2) ÷ 2 is the Poisson mean at which P(at most x) = 1 − confidence.
    low, high = 0.0, 2.0 * earlier + 100
    for _ in range(60):
        mid = (low + high) / 2
        low, high = (mid, high) if poisson_cdf(earlier, mid) > 1 - confidence else (low, mid)
    mean = {"plain_quantile": earlier, "tolerance_bound": high}[readings["step4"]]
    return poisson_cdf(latest - 1, float(scale) * mean) < content


# The assessment (3.1, 3.2)


def complies(values: dict[str, Fraction | None], limits: dict[str, Fraction]) -> bool | None:
    """1.2.3: one unit's pass is enough, and a failure needs all to fail."""
    found = {None if value is None else value <= limits[unit] for unit, value in values.items()}
    return True if True in found else False if found == {False} else None


def harmed_in(accident: Json, category: str, harm: str) -> int:
    persons = PERSONS if category == "whole_society" else [category]
    return sum(int(accident["casualties"].get(f"{who}_{harm}", 0)) for who in persons)


def fwsi(accident: Json, category: str = "whole_society") -> Fraction:
    killed, seriously_injured = (harmed_in(accident, category, harm) for harm in HARMS)
    return killed + Fraction(seriously_injured, 10)


def severity(row: Json) -> tuple[Fraction, str, list[int]]:
    return fwsi(row), row["date"], [harmed_in(row, who, harm) for who in PERSONS for harm in HARMS]


def year_of(accident: Json) -> int:
    return int(accident["date"][:4])


def window(year: int) -> range:
    return range(year - (5 if year < 2012 else 6), year - 1)  # 3.3.1


def adopted_sets(streams: Streams) -> list[Json]:
    sets = [d for name, d in streams.items() if name.startswith("targets/") and d.get("adoption")]
    sets.sort(key=lambda data: (data["target_set"]["applies_from"], data["adoption"]))
    return [data["target_set"] for data in sets]  # each replaces those before it


class Assessment:
    """The four steps of 3.2 for one state, on what the streams hold."""

    def __init__(self, streams: Streams, state: str, readings: Json, version: str) -> None:
        require(version in ("1", "2"), f"this verifier does not know method version {version!r}")
        self.streams, self.state, self.readings, self.version = streams, state, readings, version
        source = readings["prevailing_source"]
        self.figures = cache(lambda year: figures_that_count(streams, state, year, source))

    def limits(self, target_set: Json, year: int, category: str) -> dict[str, Fraction]:
        """3.1.1: the maximum tolerable level, for each unit that has an NRV."""
        amendments = sorted(target_set.get("amendments", []), key=lambda a: a["applies_from"])
        amended = [a["target"] for a in amendments if a["applies_from"] <= year]
        rows = rows_of(target_set["targets"] + amended)
        timetable = rows_of(t for t in target_set.get("timetable", []) if t["year"] == year)
        limits = {}
        for unit in (unit for unit in UNITS if UNITS[unit][0] == category):
            nrv, cst = rows.get((self.state, unit)), rows.get(("EU", unit))
            if nrv is not None and cst is not None and nrv > cst:
                gradual = timetable.get((self.state, unit)) or cst
                limits[unit] = gradual if self.version == "1" else min(gradual, nrv)
            elif nrv is not None:
                limits[unit] = nrv
        return limits

    def worst_accident(self, years: Sequence[int]) -> tuple[bool, Json | None]:
        """Whether the worst accident of these years is known, and which it is."""
        record = self.streams.get(f"accidents/{self.state}", {}).get("accidents", {})
        listed, answers = record.get("listed", []), record.get("answers", [])
        rows = [row for row in listed if year_of(row) in years]
        fitting = [i for i, a in enumerate(answers) if set(years) <= set(a["years"])]
        worst = [answer["worst"] for answer in answers]
        fitting = [i for i in fitting if worst[i] is None or year_of(worst[i]) in years]
        if self.version == "1":
            known, candidates = bool(rows), [worst[fitting[-1]]] if fitting else rows
        else:
            views = zip(listed, record.get("in_view") or [years] * len(listed), strict=True)
            seen = {year for row, view in views if row in rows for year in view}
            no_return = f"return/{self.state}/{years[-1]}" not in self.streams
            known = years[-1] in seen or (no_return and max(seen, default=0) > years[-1])
            overruled = [severity(row) for a in answers for row in a.get("overrules", [])]
            candidates = [row for row in rows if severity(row) not in overruled]
            candidates += worst[max(fitting, default=0) :]
        accidents = [a for a in candidates if a and year_of(a) in years and fwsi(a) > 0]
        return known or bool(fitting), max(accidents, key=severity, default=None)

    def exclusion(self, target_set: Json, year: int, category: str) -> tuple[Json | None, bool]:
        """3.2.3: the accident to take out, if any, and whether details are still awaited."""
        base_years = range(target_set["base_from"], target_set["base_to"] + 1)
        if not (recent_years := [y for y in window(year) if y not in base_years]):
            return None, False
        recent_known, recent = self.worst_accident(recent_years)
        base_known, base = self.worst_accident(base_years)
        if recent_known and base_known:
            if recent is None or (base is not None and fwsi(recent) <= fwsi(base)):
                return None, False
            reported = self.figures(year_of(recent))
            if all(harmed_in(recent, category, h) <= reported[f"{category}_{h}"] for h in HARMS):
                return recent, False
        request = self.streams.get(f"accident-request/{year}/{self.state}", {})
        settled = list(request.get("closed_before", []))
        if request.get("status") == "closed":
            settled += CATEGORIES if self.version == "1" else request["categories"]
        return None, category not in settled

    def mwa(self, year: int, unit: str, without: Json | None = None) -> Fraction | None:
        excluded = {year_of(without): fwsi(without, UNITS[unit][0])} if without else {}
        raws = {y: raw_figures(self.figures(y), unit) for y in window(year)}
        return weighted_average([observation(raw, excluded.get(y, 0)) for y, raw in raws.items()])

    def steps_1_and_2(self, year: int, category: str) -> tuple[bool | None, bool | None, bool]:
        """Both results, and whether a failure of step 2 still awaits accident details."""
        sets = [s for s in adopted_sets(self.streams) if s["applies_from"] <= year]
        limits = self.limits(sets[-1], year, category) if sets and year >= 2010 else {}
        latest = {unit: observation(raw_figures(self.figures(year - 2), unit)) for unit in limits}
        mwa = {unit: self.mwa(year, unit) for unit in limits}
        step1 = complies(latest, limits) or complies(mwa, limits)  # 3.2.2
        if step1 or all(value is None for value in mwa.values()):
            return step1, None, False
        tolerated = {unit: limit * Fraction(6, 5) for unit, limit in limits.items()}  # 3.2.3
        if complies(mwa, tolerated):
            return step1, True, False
        accident, awaited = self.exclusion(sets[-1], year, category)
        step2 = complies({unit: self.mwa(year, unit, accident) for unit in limits}, tolerated)
        return step1, step2, awaited and step2 is False

    def earlier_failure(self, year: int, category: str) -> tuple[bool, bool]:
        """3.2.4: whether step 2 failed in that year, and whether only provisionally."""
        edition = self.streams.get(f"edition/{year}", {})
        for verdict in edition.get("verdicts", []):
            if (verdict["state"], verdict["category"]) == (self.state, category):
                final = [self.state, category] in edition.get("final_in_step2", [])
                return verdict["step2"] == "failed", verdict["provisional"] and not final
        _, step2, awaited = self.steps_1_and_2(year, category)
        return step2 is False, awaited

    def step_4(self, year: int, category: str) -> bool | None:
        relevant = next(accidents for of, _, accidents in UNITS.values() if of == category)
        counts: list[Any] = [self.figures(y).get(relevant) for y in window(year)]
        train_km: list[Any] = [self.figures(y).get("train_km") for y in window(year)]
        if None in counts or not all(train_km):
            return True if counts[-1] == 0 else None  # no bound is below zero
        scale = train_km[-1] / sum(train_km[:-1])
        return within_bound(int(counts[-1]), int(sum(counts[:-1])), scale, self.readings)

    def verdict(self, year: int, category: str) -> Json:
        step1, step2, awaited = self.steps_1_and_2(year, category)
        step3, step4, provisional = None, None, awaited
        outcome = "acceptable" if step1 or step2 else "not_assessable"
        if step2 is False:
            earlier = [self.earlier_failure(y, category) for y in (year - 2, year - 1)]
            failures = [only_provisional for failed, only_provisional in earlier if failed]
            step3, step4 = not failures, self.step_4(year, category)
            if step4 is not None or (failures and self.version != "1"):
                outcome = OUTCOMES[[step3, step4].count(False)]
            if failures and self.version != "1":
                provisional = awaited or all(failures) or step4 is None
        values = [outcome, *(STEP[s] for s in (step1, step2, step3, step4)), ACTIONS.get(outcome)]
        verdict: Json = dict(zip(VERDICT, [*values, provisional], strict=True))
        verdict |= {"year": year, "state": self.state, "category": category}
        return verdict | {"final_in_step2": provisional and not awaited}


class Workings(Assessment):
    """The same steps for one result, on the figures and limits that its own trace records."""

    def __init__(self, result: Json) -> None:
        self.trace = trace = result["trace"]
        super().__init__({}, result["state"], trace["readings"], trace["method_version"])

    def steps_1_and_2(self, year: int, category: str) -> tuple[bool | None, bool | None, bool]:
        def observed(rows: list[Json]) -> list[Fraction | None]:
            require([row["year"] for row in rows] == [*window(year)], f"{category}: wrong years")
            pairs = [
                [row[n] and Fraction(row[n]) for n in ("fwsi", "scaling_base")] for row in rows
            ]
            return [harm / base if harm is not None and base else None for harm, base in pairs]

        units = {unit["unit"]: unit for unit in self.trace["units"]}
        limits = {code: Fraction(unit["limit"]["value"]) for code, unit in units.items()}
        series = {code: observed(unit["observations"]) for code, unit in units.items()}
        mwa = {code: weighted_average(values) for code, values in series.items()}
        latest = {code: values[-1] for code, values in series.items()}
        step1 = complies(latest, limits) or complies(mwa, limits)  # 3.2.2
        if step1 or all(value is None for value in mwa.values()):
            return step1, None, False
        tolerated = {code: limit * Fraction(6, 5) for code, limit in limits.items()}  # 3.2.3
        if complies(mwa, tolerated):
            return step1, True, False
        for code, unit in units.items():
            if without_accident := unit["observations_after_exclusion"]:
                mwa[code] = weighted_average(observed(without_accident))
        step2, status = complies(mwa, tolerated), (self.trace["exclusion"] or {}).get("status")
        return step1, step2, step2 is False and status in ("awaited", "inconsistent")

    def earlier_failure(self, year: int, category: str) -> tuple[bool, bool]:
        earlier: Json = next((e for e in self.trace["earlier_years"] if e["year"] == year), {})
        return earlier.get("step2") == "failed", earlier.get("provisional", False)

    def step_4(self, year: int, category: str) -> bool | None:
        latest, earlier, scale = (
            self.trace["accident_test"][n] for n in ("latest", "earlier", "scale")
        )
        if None in (latest, earlier, scale):
            return True if latest == 0 else None
        return within_bound(latest, earlier, Fraction(scale), self.readings)


# Comparing with the record


def compare_verdicts(where: str, recorded: list[Json], due: list[Json]) -> None:
    was, worked = ({"{state} {year} {category}".format(**v): v for v in s} for s in (recorded, due))
    require(len(was) == len(recorded), f"{where}: it has a verdict twice")
    for key in sorted(was.keys() | worked.keys()):
        names = VERDICT if key in was and key in worked else ("outcome",)
        for name in (*names, *was.get(key, {}).keys() & {"final_in_step2"}):
            a, b = (side[key].get(name) if key in side else "no verdict" for side in (was, worked))
            require(a == b, f"{where}: {key}: {name} recorded {a}, worked out {b}")


def check_edition(where: str, edition: Json, streams: Streams) -> None:
    states = {name.split("/")[1] for name in streams if name.startswith("return/")}
    for adopted in adopted_sets(streams):  # an amendment may give a state its first NRV
        amended = [amendment["target"] for amendment in adopted.get("amendments", [])]
        states |= {row["state"] for row in adopted["targets"] + amended}
    readings, version = edition["rules"]["readings"], edition["method_version"]
    assessments = [Assessment(streams, state, readings, version) for state in states - {"EU"}]
    due = [a.verdict(edition["year"], category) for a in assessments for category in CATEGORIES]
    recorded = edition["verdicts"]
    if (final := edition.get("final_in_step2")) is not None:  # later years' step 3 rests on it
        recorded = [v | {"final_in_step2": [v["state"], v["category"]] in final} for v in recorded]
    compare_verdicts(where, recorded, due)
    checked.update({"editions": 1, "verdicts": len(due)})


def check_targets(where: str, event: Json, streams: Streams, proposals: list[Proposal]) -> None:
    target_set = event["data"]["target_set"]
    if event["type"] == "railcst.targets.proposed.v1":
        proposals.append(Proposal(streams, target_set["base_to"] + 2))
    elif not event["data"].get("rule") or "removed" in event["type"]:
        return
    elif event["type"] == "railcst.targets.restored.v1":  # an earlier proposal may stand again
        proposals += [p for p in proposals if not any(p.compare(target_set))][-1:]
    elif event["data"].get("adoption"):
        before = streams.get(event["subject"], {}).get("target_set", {}).get("targets")
        require(target_set["targets"] == before, f"{where}: these are not the targets proposed")
    found = proposals[-1].compare(target_set) if proposals else ["no proposal came before it"]
    differences.extend(f"{where}: {difference}" for difference in found)
    checked.update({"versions of calculated sets": 1, "NRVs and CSTs": len(target_set["targets"])})


def check_draft(where: str, draft: Json, events: dict[str, Json]) -> list[Json]:
    def inputs(event: Json) -> list[Json]:
        names = event.get("inputs", "").split()
        require(events.keys() >= set(names), f"{where}: an input of {event['subject']} is not here")
        return [events[name] for name in names if name in events]

    sources = inputs(draft)
    for indicators in [e for e in sources if e["subject"].startswith("indicators/")]:
        own_return = indicators["subject"].replace("indicators/", "return/")
        sources += [event for event in inputs(indicators) if event["subject"] == own_return]
    streams = {e["subject"]: e["data"] for e in sources if "removed" not in e["type"]}
    data, trace = draft["data"], draft["data"]["results"][0]["trace"]
    assessment = Assessment(streams, data["state"], trace["readings"], trace["method_version"])
    due = [assessment.verdict(data["year"], category) for category in CATEGORIES]
    compare_verdicts(where, data["results"], due)
    checked.update({"drafts": 1, "verdicts": len(due)})
    return due


# Hashes, signatures and files (RFC 9162, C2SP signed notes)


def sha256(*parts: bytes) -> bytes:
    return hashlib.sha256(b"".join(parts)).digest()


def grow_tree(peaks: list[bytes], leaf: bytes, size: int) -> bytes:
    """Add a leaf and give the new root. A tree has one full subtree for each 1 bit of its size."""
    peaks.append(leaf)
    while len(peaks) > size.bit_count():
        peaks[-2:] = [sha256(b"\1", *peaks[-2:])]
    return reduce(lambda right, left: sha256(b"\1", left, right), reversed(peaks))


def proven_root(leaf: bytes, index: int, size: int, proof: list[bytes]) -> bytes:
    if size == 1 or not proof:
        return leaf if (size, index, proof) == (1, 0, []) else b""
    left = 1 << ((size - 1).bit_length() - 1)  # RFC 9162 splits at the power of two below the size
    if index < left:
        return sha256(b"\1", proven_root(leaf, index, left, proof[:-1]), proof[-1])
    return sha256(b"\1", proof[-1], proven_root(leaf, index - left, size - left, proof[:-1]))


def read_key(given: str) -> tuple[tuple[str, bytes], Ed25519PublicKey]:
    text = Path(given).read_text("utf-8-sig") if os.path.exists(given) else given
    if text.count("+") < 2:
        raise ValueError(f"{given!r} is neither a public key nor a file that holds one")
    origin, key_id, key = text.strip().split("+", 2)
    return (origin, bytes.fromhex(key_id)), Ed25519PublicKey.from_public_bytes(b64decode(key)[1:])


def read_checkpoint(note: str, keys: Keys) -> tuple[int, bytes, bool]:
    """Its size, its root, and whether one of the auditor's keys signed it."""
    origin, size, root, _, *lines = note.strip().split("\n")
    signatures = [b64decode(line.split(" ")[-1]) for line in lines]
    signatures = [signature for signature in signatures if (origin, signature[:4]) in keys]
    text = f"{origin}\n{size}\n{root}\n".encode()
    for signature in signatures:
        try:
            keys[origin, signature[:4]].verify(signature[4:], text)
        except InvalidSignature:
            raise ValueError(f"the checkpoint of size {size} has a false signature") from None
    checked["checkpoints" if signatures else "checkpoints that no given key signed"] += 1
    return int(size), b64decode(root), bool(signatures)


def follow_files(where: str, event: Json, owed: dict[str, str]) -> None:
    """A step makes its files owed. An erasure excuses only the steps before it."""
    stream, data = event["subject"], event["data"]
    if stream.startswith("request/") and event["streamversion"] == 1:
        for file in filter(None, [*data.get("files", []), data.get("message")]):
            owed[file["sha256"]] = f"{where}: file {file['sha256']} is not here, nor its erasure"
    if event["type"] == "railcst.file.erased.v1" and stream == f"erasure/{data['sha256']}":
        owed.pop(data["sha256"], None)
        erased = f"file {data['sha256']} was erased by {event['actor']!r} at {event['time']}"
        notes.append(f"{where}: {erased}, for the reason {data['reason']!r}")


def check_file(name: str, content: str) -> str:
    require(sha256(b64decode(content)).hex() == name, f"file {name}: wrong hash")
    checked["files"] += 1
    return name


def check_export(lines: Iterator[str], keys: Keys, kept: list[str]) -> None:
    checkpoints = [read_checkpoint(note, keys) for note in kept]
    require(all(signed for _, _, signed in checkpoints), "no given key signed a kept checkpoint")
    roots, files = [sha256()], set()  # the root at each size
    peaks: list[bytes] = []  # the roots of the tree's full subtrees, largest first
    owed: dict[str, str] = {}
    streams: Streams = {}
    editions: dict[tuple[str, int], list[Json]] = defaultdict(list)
    proposals: dict[str, list[Proposal]] = defaultdict(list)
    for count, line in enumerate(map(json.loads, lines)):
        if "end" in line:
            require(line["end"] == count, f"{count} lines, but the last says {line['end']}")
            require(not any(map(str.strip, lines)), "there are lines after the last")
            break
        elif "file" in line:
            files.add(check_file(line["file"], line["base64"]))
        elif "checkpoint" in line:
            checkpoints.append(read_checkpoint(line["checkpoint"], keys))
        else:
            position, where = len(roots), f"event {len(roots)}"
            leaf = sha256(b"\0", line["event"].encode())
            if line["position"] != position:
                raise ValueError(f"event {line['position']} stands where {where} should")
            hashes = leaf.hex(), sha256(position.to_bytes(8, "big"), leaf).hex()
            require(hashes == (line["leaf"], line["seal"]), f"{where}: wrong hash")
            roots.append(grow_tree(peaks, leaf, position))
            event = json.loads(line["event"])
            stream, data = event["subject"], event["data"]
            follow_files(where, event, owed)
            if stream.startswith("targets/"):
                check_targets(where, event, streams, proposals[stream])
            if "removed" in event["type"] or stream.startswith("draft/"):  # drafts are not needed
                streams.pop(stream, None)
            else:
                streams[stream] = data
            if event["type"] == PUBLISHED:
                check_edition(where, data, streams)
                editions[stream, data["edition"]] = data["verdicts"]
            elif stream.startswith("edition/") and stream in streams:  # a retraction repeats one
                compare_verdicts(where, data["verdicts"], editions[stream, data["edition"]])
            checked["events"] += 1
    else:
        raise ValueError("the export is cut short: it lacks its last line")
    for size, root, _ in checkpoints:
        require(roots[size : size + 1] == [root], f"the log does not extend checkpoint {size}")
    covered = max((size for size, _, signed in checkpoints if signed), default=0)
    require(peaks, "the export has no events")
    require(covered >= len(roots) - 1, f"no given key signed the events from {covered + 1} on")
    differences.extend(lack for name, lack in owed.items() if name not in files)
    not_checked.append("drafts; and a cut or rewrite by the key's holder after any kept checkpoint")


def check_bundle(bundle: Json, keys: Keys) -> None:
    size, root, signed = read_checkpoint(bundle["checkpoint"], keys)
    require(signed, "no given key signed the bundle's checkpoint")
    files = {check_file(name, content) for name, content in bundle["files"].items()}
    events: dict[str, Json] = {}
    owed: dict[str, str] = {}
    for item in sorted(bundle["events"], key=lambda item: item["position"]):
        where, leaf = f"event {item['position']}", sha256(b"\0", item["event"].encode())
        proven = proven_root(leaf, item["position"] - 1, size, list(map(b64decode, item["proof"])))
        require(proven == root, f"{where}: its inclusion proof fails")
        event = json.loads(item["event"]) | {"where": where}
        events[event["id"]] = event
        follow_files(where, event, owed)
        checked["events"] += 1
    require(bundle["subject"] in events, "the bundle lacks the event that it is about")
    notes.extend(lack for name, lack in owed.items() if name not in files)
    not_checked.append("that no newer input existed; and NRVs and CSTs, taken as recorded")
    drafts = [e for e in events.values() if e["type"] == "railcst.assessment.drafted.v1"]
    due = {draft["id"]: check_draft(draft["where"], draft, events) for draft in drafts}
    for event in [e for e in events.values() if e["type"] == PUBLISHED]:
        where, edition = event["where"], event["data"]
        lacking = [state for state, draft in edition["drafts"].items() if draft not in due]
        recorded = [verdict for verdict in edition["verdicts"] if verdict["state"] not in lacking]
        worked = [v for draft in edition["drafts"].values() for v in due.get(draft, [])]
        compare_verdicts(where, recorded, worked)
        checked["published verdicts"] += len(recorded)
        if lacking:
            not_checked.append(f"the edition of {where}, for want of drafts: {' '.join(lacking)}")


def check_workings(proof: Json, keys: Keys) -> None:
    """One state's results from the public site, which has no event that names a person."""
    size, root, signed = read_checkpoint(proof["checkpoint"], keys)
    require(signed, "no given key signed the proof's checkpoint")
    where, leaf = f"event {proof['position']}", sha256(b"\0", proof["event"].encode())
    proven = proven_root(leaf, proof["position"] - 1, size, list(map(b64decode, proof["proof"])))
    require(proven == root, f"{where}: its inclusion proof fails")
    event = json.loads(proof["event"])
    if event["type"] != "railcst.assessment.drafted.v1":
        raise ValueError("this event holds no results")
    results = event["data"]["results"]
    due = [Workings(result).verdict(result["year"], result["category"]) for result in results]
    compare_verdicts(where, results, due)
    checked.update({"events": 1, "verdicts": len(due)})
    for verdict in due:
        said = "{state} {year} {category}: {outcome}".format(**verdict)
        notes.append(f"{said}, provisional" if verdict["provisional"] else said)
    not_checked.append("that an edition published these results; a publication's bundle shows it")
    not_checked.append(
        "the figures, limits, excluded accident and earlier years, taken as recorded"
    )


def check(path: Path, keys: Keys, kept: list[str]) -> None:
    with path.open("rb") as start:
        opener = gzip.open if start.read(2) == b"\x1f\x8b" else open
    with opener(path, "rt", encoding="utf-8-sig") as lines:
        first = lines.readline()  # an export's is short and whole; a bundle may take many lines
        head = json.loads(first if '"railcst-log"' in first[:100] else first + lines.read())
        if (head["format"], head["version"]) == ("railcst-log", 1):
            check_export(lines, keys, kept)
        elif (head["format"], head["version"]) == ("railcst-bundle", 1):
            require(not kept, "only an export can be held against a kept checkpoint")
            check_bundle(head, keys)
        elif (head["format"], head["version"]) == ("railcst-workings", 1):
            require(not kept, "only an export can be held against a kept checkpoint")
            check_workings(head, keys)
        else:
            raise ValueError("this is not an export, a bundle or a site's proof of version 1")


def main() -> int:
    parser = argparse.ArgumentParser(description="Check a railcst export, bundle or proof.")
    parser.add_argument("file", type=Path, help="an export (also gzipped), a bundle or a proof")
    parser.add_argument("--key", action="append", required=True, help="a public key, or its file")
    parser.add_argument("--checkpoint", action="append", type=Path, help="one that you kept")
    arguments = parser.parse_args()
    try:
        kept = [path.read_text("utf-8-sig") for path in arguments.checkpoint or []]
        check(arguments.file, dict(map(read_key, arguments.key)), kept)
    except Exception as error:  # whatever a damaged file causes, the answer is FAILED
        cause = f"empty, damaged or unreadable input ({type(error).__name__}: {error})"
        differences.append(f"stopped after {checked['events']} events: {cause}")
        not_checked.append("anything after the point where the check stopped")
    counts = [f"{name}: {count}" for name, count in checked.items()]
    report = {"Checked": counts, "Notes": notes, "Differences": differences}
    for title, entries in (report | {"NOT checked": not_checked}).items():
        print(f"{title}:", *entries or ["none"], sep="\n  ")
    print(f"FAILED: {len(differences)} listed above" if differences else "OK: no difference found")
    return 1 if differences else 0


if __name__ == "__main__":
    raise SystemExit(main())

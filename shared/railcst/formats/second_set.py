"""The part of the adopted second set of targets that is known to us, by legal act."""

from railcst.text import say
from railcst.text.translation import tr, tr_later

from .model import File
from .output import to_csv

GAPS = say("formats.second_set_gaps")
_UNITS = ("1.1", "1.2", "2", "3.1", "4", "5", "6")
# FWSI per 10^9 km, for the units above in their order.
_VALUES = {
    tr_later("Decision 2012/226/EU"): {
        "AT": "26.3 0.292 20.3",
        "BE": "37.3 0.318 24.6",
        "CZ": "46.5 0.817 16.5",
        "DE": "8.13 0.081 12.6",
        "DK": "9.04 0.11 9.1",
        "EE": "78.2 0.665 64.8",
        "EL": "54.7 0.503 77.9",
        "ES": "29.2 0.27 8.81",
        "FI": "9.04 0.11",
        "FR": "22.5 0.11 6.06",
        "HU": "170 1.65 9.31",
        "IE": "2.74 0.0276 5.22",
        "IT": "38.1 0.257 18.9",
        "LT": "97.2 0.757 41",
        "LU": "23.8 0.176 12",
        "LV": "78.2 0.665 64.8",
        "NL": "7.43 0.0889 5.97",
        "PL": "116.1 0.849 17.2",
        "PT": "41.8 0.309 53.1",
        "SE": "3.54 0.0329",
        "SI": "25.3 0.362",
        "UK": "2.73 0.0276",
    },
    tr_later("Decision 2012/226/EU; Decision 2013/753/EU may have changed it"): {
        "BG": "170 1.65 21.2",
        "RO": "170 1.65",
        "SK": "35.8 0.513",
    },
    tr_later("Decision 2012/226/EU as quoted in the 2023 safety report of SNCF Réseau"): {
        "FR": "- - - 78.7 7.71 67.16 179.94",
    },
    tr_later("UK Statutory Instrument 2019/837"): {
        "EU": "170 1.65 77.9 710 14.5 2050 2590",
        "UK": "- - 5.17 23.5 7 84.5 120",
    },
    tr_later("Norwegian regulation FOR-2013-03-13-280"): {
        "NO": "2.84 0.033 2.82 21.7 14.2 91.8 50.9",
    },
}


def shown_source(source: str) -> str:
    """A target's source is translated only where it is ours."""
    return tr(source) if source in _VALUES else source


def second_set() -> File:
    """As a targets table, so that the log keeps what was entered."""
    head = {"set": "second", "base_from": 2004, "base_to": 2009, "applies_from": 2012}
    rows = [
        head | {"state": state, "unit": unit, "value": f"{value}e-9", "source": act}
        for act, states in _VALUES.items()
        for state, values in states.items()
        for unit, value in zip(_UNITS, values.split(), strict=False)
        if value != "-"
    ]
    return File("second-set.csv", to_csv(list(rows[0]), rows).encode())

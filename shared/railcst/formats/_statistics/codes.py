"""Eurostat's data sets, dimensions and codes, and the labels that stand for them."""

import re
from functools import lru_cache

from railcst.method import Source

from .._sheet import words

DATA_SETS = {
    "tran_sf_railvi": Source.CSI,
    "tran_sf_railac": Source.CSI,
    "rail_ac_catvict": Source.ANNEX_H,
    "rail_ac_catnmbr": Source.ANNEX_H,
    "rail_pa_total": Source.TRAFFIC,
    "ttr00015": Source.TRAFFIC,
    "rail_tf_passmov": Source.TRAFFIC,
    "rail_tf_traveh": Source.TRAFFIC,
    "rail_tf_trainmv": Source.TRAFFIC,
    "rail_if_tracks": Source.TRAFFIC,
}
# Patterns over a label's plain words.
_DIMENSIONS = {
    "geo": "geopolitical entity.*|entite geopolitique.*|geopolitische meldeeinheit",
    "time": "time period|period|period of time.*|year|temps|zeit",
    "freq": "time frequency|frequence.*|zeitliche frequenz",
    "unit": "unit of measure|unite de mesure|masseinheit",
    "accident": "type of accident|type d accident|unfall|unfallart",
    "victim": "type of victim|type de victime|opferart|art der opfer",
    "pers_cat": "pers inv|category of persons.*|persons involved"
    "|categorie de personnes.*|personenkategorie",
    "train": "type of train|trains",
    "vehicle": "vehicles|type of vehicle",
    "mot_nrg": "motor energy|type of motor energy",
    "tra_infr": "transport infrastructure|type of infrastructure",
    "tra_cov": "transport coverage",
}
_CODES = {
    "freq": {"A": "annual|annuel|jahrlich"},
    "unit": {
        "NR": "number|nombre|anzahl",
        "MIO_PKM": "millions? (of )?passenger kilomet(re|er)s?.*"
        "|millions de (passagers|voyageurs) kilometres|millionen personenkilometer",
        "THS_TRKM": "(thousands?|1 ?000) (of )?train kilomet(re|er)s?.*"
        "|milliers de trains? kilometres|(tausend|1 ?000) zugkilometer",
        "KM": "kilomet(re|er)s?",
    },
    "accident": {
        "COLLIS_X_LVLCROS": "collisions excluding level crossing.*",
        "COLLIS": "collisions( of trains.*)?",
        "DERAIL": "derailments.*",
        "LVLCROS": "level crossing accidents|accidents involving level crossings",
        "RSTK_MOT": "accidents to persons .*rolling stock in motion.*",
        "RSTK_FIRE": "fires in rolling stock",
    },
    "victim": {"KIL": "killed", "INJ_SRL": "inj|(seriously )?injured"},
    "pers_cat": {
        "PAS": "(railway )?passengers?",
        "EMP": "employed persons|(railway )?employees",
        "LV_USR": "level crossing users",
        "UA_PER": "unauthori[sz]ed persons.*",
    },
    "train": {"TRN_PAS": "passenger trains?"},
}
_EVERYWHERE = {
    "TOTAL": "total( transport)?|insgesamt",
    "OTH": "others?( accidents| persons)?",
    "UNK": "unknown",
}


def _bracketed(text: str) -> str | None:
    found = re.search(r"\[(\w+)\]$", text[-200:])
    return found[1] if found else None


def _look_up(text: str, patterns: dict[str, str]) -> str | None:
    plain = words(text[:300])
    for code, label in patterns.items():
        if plain == words(code) or re.fullmatch(label, plain):
            return code
    return None


@lru_cache(maxsize=4096)
def dimension_named(name: str) -> str:
    name = _bracketed(name) or re.sub(r"(?i) \((labels|codes|libellés|beschriftungen)\)$", "", name)
    name = re.sub(r"(?i)(?<=\w)[_ ](code|label|name)$", "", name)
    return _look_up(name, _DIMENSIONS) or name.lower()


@lru_cache(maxsize=4096)
def decode(name: str, position: str) -> tuple[str, str]:
    """A dimension and its code, from a code, a label, `CODE:label` or `label [CODE]`."""
    dimension = dimension_named(name)
    coded = re.match(r"([A-Z0-9_]+):", position)
    position = coded[1] if coded else _bracketed(position) or position
    if dimension in ("geo", "time"):
        return dimension, position
    return dimension, _look_up(position, _CODES.get(dimension, {}) | _EVERYWHERE) or position


def data_set(name: str) -> str | None:
    """The code in `ESTAT:CODE(1.0)` or in `Title [code__custom_1]`."""
    found = re.match(r"\w+:([\w$]+)", name) or re.search(r"\[([\w$]+)\]", name[-300:])
    return re.sub(r"(__custom|\$).*", "", found[1].lower()) if found else None

"""JSON-stat and SDMX-ML, as lists of observations."""

import io
import math
import re
from typing import Any
from xml.etree import ElementTree

from railcst.text import quote, say

from .._cells import Document
from .._cells.text import json_cell
from .._sheet import Sheet, clean
from ..errors import BadValueError, verbatim
from ..limits import check_extent
from .cubes import Cube, Point


def _positions(category: dict[str, Any]) -> list[str]:
    index = category.get("index", list(category.get("label", ())))
    if isinstance(index, dict):
        if sorted(index.values()) != list(range(len(index))):
            raise BadValueError(say("formats.json_stat_index"))
        index = sorted(index, key=index.__getitem__)
    return [str(json_cell(code)) for code in index]


def _json_stat(document: dict[str, Any]) -> Cube:
    document = {name: document["dimension"].get(name) for name in ("id", "size")} | document
    names = list(document["id"])
    axes = [_positions(document["dimension"][name]["category"]) for name in names]
    if [len(axis) for axis in axes] != document["size"]:
        raise BadValueError(say("formats.json_stat_size"))
    values, size = document["value"], math.prod(map(len, axes))
    if isinstance(values, list) and len(values) != size:
        raise BadValueError(say("formats.json_stat_values", found=len(values), expected=size))
    check_extent(0, len(values) * len(names))
    status, points = document.get("status") or {}, []
    for at, value in enumerate(values) if isinstance(values, list) else values.items():
        rest, key = int(at), []
        if not 0 <= rest < size:
            raise BadValueError(say("formats.json_stat_position", position=at))
        for name, axis in zip(reversed(names), reversed(axes), strict=True):
            rest, position = divmod(rest, len(axis))
            key.append((str(json_cell(name)), axis[position]))
        flag = status.get(str(at)) if isinstance(status, dict) else status
        flag = flag[int(at) % len(flag)] if isinstance(flag, list) else flag
        letters = re.sub("[^a-z]", "", str(flag or "").lower())[:40]
        points.append(Point(tuple(key), json_cell(value), letters, f"value {at}", f"value {at}"))
    about = document.get("extension") or {}
    name = about.get("id") or about.get("datasetId") or ""
    return Cube(f"[{json_cell(name)}]" if name else "", points, Sheet("", [], is_json=True))


def _checked_json_stat(document: dict[str, Any]) -> Cube:
    try:
        return _json_stat(document)
    except BadValueError:
        raise
    except KeyError as error:
        raise BadValueError(say("formats.json_stat_lacks", key=quote(error.args[0]))) from None
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        raise BadValueError(say("formats.json_stat", detail=verbatim(json_cell(error)))) from None


def _values(element: ElementTree.Element) -> dict[str, str]:
    """Of a series or an observation, in the structure-specific form and in the generic one."""
    found = dict(element.attrib)
    for part in (each for each in element if not each.tag.endswith("Obs")):
        for each in part.iter():
            names = {"ObsDimension": "TIME_PERIOD", "ObsValue": "OBS_VALUE"}
            if name := names.get(each.tag.rpartition("}")[2], each.get("id")):
                found[name] = each.get("value", "")
    return found


def _sdmx(text: str) -> Cube:
    check_extent(text.count("Obs "), text.count("<") + text.count("="))
    if "<!ENTITY" in text:
        raise BadValueError(say("formats.xml_entities"))
    try:
        root = ElementTree.parse(io.StringIO(text.strip())).getroot()
    except ElementTree.ParseError as error:
        raise BadValueError(say("formats.broken_xml", detail=verbatim(error))) from None
    points: list[Point] = []
    for series in root.iterfind(".//{*}Series"):
        fixed = _values(series)
        for observation in series.iterfind("{*}Obs"):
            said, where = fixed | _values(observation), f"observation {len(points) + 1}"
            value = clean(said.pop("OBS_VALUE", ""))
            flag = "".join(said.pop(name, "") for name in ("OBS_FLAG", "OBS_STATUS", "CONF_STATUS"))
            points.append(Point(tuple(said.items()), value, flag.lower()[:40], where, where))
    if not points:
        message = " ".join(" ".join(root.itertext()).split())
        raise BadValueError(say("formats.no_observations", text=quote(message)))
    name = root.findtext("{*}Header/{*}ID", "")
    name = f"[{name}]" if re.fullmatch(r"[A-Z0-9]+_\w+", name) else ""
    return Cube(name, points, Sheet("", [], is_json=True))


def cube_of(document: Document) -> Cube:
    content = document.content
    return _sdmx(content) if isinstance(content, str) else _checked_json_stat(content)

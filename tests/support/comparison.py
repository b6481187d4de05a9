"""Privacy by comparison: all that one reader can get from a running stack, as text.

Two logs that differ only in what this reader may not know must give the same `seen_by`.
"""

import base64
import difflib
import io
import itertools
import json
import re
import zipfile

from pypdf import PdfReader

from railcst_notifier.mail.writer import MailWriter
from railcst_portal.app import routes

NOT_ABOUT_THE_LOG = {"/openapi.json", "/asyncapi.json", "/console.css"}
_SIGNING_IN = "/sign-in"
_VARYING = [
    (r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", "ID"),
    (r"[A-Za-z0-9+/_-]{43,}={0,2}", "HASH"),
    (r"\b(?=[0-9]*[a-f])[0-9a-f]{8,}\b|\b[0-9]{12}\b|\b[0-9]{16}\b", "HASH"),
    (r"\d\d:\d\d(:\d\d(\.\d+)?)?", "TIME"),
    (r'"(position|head|size|submitted_at|settledupto|next|after|until|adoption)": \d+', r'"\1": N'),
    (r"(?i)\b(events?|position|first|size|log/|before=|after=|as_of=)( ?)\d[\d,]*", r"\1\2N"),
    (r"(?m)^[\d,]+$(?=\nHASH)", "N"),
    (r"railcst[^\s+]*/HASH|(token|session)/\w+", "ID"),
    (r'"events": \[[\d,\s]*\]', '"events": N'),
    (r"<td>\d+(?=</td>\s*<td[^>]*>[^<]*, version )", "<td>N"),
    (r"\b\d+ events\b", "N events"),
]


def _flat(value):
    """Events and checkpoints come as text inside JSON."""
    if isinstance(value, dict):
        plain = {k: v for k, v in value.items() if k not in ("proof", "checkpoint", "public_key")}
        if isinstance(files := plain.get("files"), dict):
            plain["files"] = sorted(base64.b64decode(each).decode() for each in files.values())
        return {key: _flat(each) for key, each in plain.items()}
    if isinstance(value, list):
        return [_flat(each) for each in value]
    if isinstance(value, str) and value.startswith('{"'):
        return _flat(json.loads(value))
    return value


def without_what_varies(text):
    """Positions, times, ids and hashes."""
    for pattern, name in _VARYING:
        text = re.sub(pattern, name, text)
    return text


def _office_text(content):
    """Of a workbook, or of a Word file with its alt texts and the workbooks of its charts."""
    if not content.startswith(b"PK"):
        markup = content.decode()
        return "\n".join([re.sub("(<[^>]*>)+", "\n", markup), *re.findall('descr="[^"]*"', markup)])
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        parts = sorted(each for each in package.namelist() if each.startswith(("xl/", "word/")))
        return "".join(_office_text(package.read(each)) for each in parts)


def text_of(content):
    """What a file says, also if it is a PDF, a workbook or a Word file."""
    if content.startswith(b"%PDF"):
        return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if content.startswith(b"PK"):
        return _office_text(content)
    return content.decode(errors="replace")


def _text(response):
    if "json" in response.headers.get("content-type", ""):
        return json.dumps(_flat(response.json()), indent=0, ensure_ascii=False)
    return text_of(response.content)


def _get_routes(router, prefix=""):
    for route in router.routes:
        if included := getattr(route, "original_router", None):
            yield from _get_routes(included, prefix + route.include_context.prefix)
        elif route.path in NOT_ABOUT_THE_LOG or route.path.startswith(_SIGNING_IN):
            continue
        elif "GET" in route.methods:
            yield prefix + route.path, getattr(route, "dependant", None)


def addresses(values, queries):
    """Every GET route of the app, with each of the `values` of its parameters.

    A route is also asked with each of the `queries` that it takes. A new route with a new
    parameter raises KeyError until `values` has it.
    """
    for path, takes in _get_routes(routes()):
        names = re.findall(r"{(\w+)", path)
        optional = {each.alias for each in takes.query_params}
        needed = [each.alias for each in takes.query_params if each.field_info.is_required()]
        wanted = [{}, *(each for each in queries if each.keys() <= optional)]
        for chosen in itertools.product(*(values[name] for name in names + needed)):
            given = dict(zip(names + needed, chosen, strict=True))
            for query in wanted:
                asked = {name: given[name] for name in needed} | query
                yield path.replace(":path", "").format(**given), asked


async def seen_by(office, who, wanted, dry_runs=()):
    """By address. `dry_runs` are a step's path and files."""
    headers = (await office.session(who))["headers"]
    headers["Authorization"] = f"Bearer {await office.token(who)}"
    seen = {}
    for path, query in wanted:
        response = await office.http.get(path, params=query, headers=headers)
        assert response.status_code not in (401, 429, 500), (path, response.text)
        seen[f"{path} {query}"] = f"{response.status_code}\n{_text(response)}"
    for path, files in dry_runs:
        response = await office.post(who, path, files, query={"dry_run": True})
        seen[f"dry run {path} {files}"] = _text(response)
    return [(without_what_varies(name), without_what_varies(text)) for name, text in seen.items()]


async def whole_site(office):
    """Its addresses under /public/. A PNG or a PDF says what an SVG or a page does.

    A translation is made from the same data as its English page.
    """
    top = await office.get("/site", language="en")
    listings = [top, *[await office.get("/site", year=y, language="en") for y in top["years"]]]
    paths = sorted(path for each in listings for path in each["stamps"])
    return [(f"/public/{path}", {}) for path in paths if not path.endswith((".png", ".pdf"))]


async def write_mail(office):
    await office.settle()
    await MailWriter(office.context).write(await office.log.head())


async def mail_to(office, address):
    query = """SELECT mails.subject, body FROM mails JOIN people ON people.id = person
               WHERE email = $1 ORDER BY written, mails.subject"""
    rows = await office.log.pool.fetch(query, address)
    return [f"{subject}\n{body.partition('Articles and points')[0]}" for subject, body in rows]


def differences(first, second):
    """The first lines that differ, by address."""
    found = {}
    for (name, one), (_, other) in zip(first, second, strict=True):
        if one != other:
            lines = difflib.unified_diff(one.splitlines(), other.splitlines(), n=0)
            found[name] = [line[:400] for line in itertools.islice(lines, 3, 8)]
    return found

"""Compares two JSON schemas by their structure. Names and descriptions may change."""

UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def resolved(document, schema):
    while "$ref" in schema:
        target = document
        for part in schema["$ref"].split("/")[1:]:
            target = target[part]
        schema = target | {key: value for key, value in schema.items() if key != "$ref"}
    return schema


def _variants(document, schema):
    """The alternatives of a schema, each with no reference or union at its top."""
    if isinstance(schema, bool):
        return [{}] if schema else []
    schema = resolved(document, schema)
    alternatives = schema.get("anyOf") or schema.get("oneOf")
    if alternatives:
        return [variant for each in alternatives for variant in _variants(document, each)]
    for part in schema.get("allOf", []):
        part = resolved(document, part)
        fields = dict(schema.get("properties", {}))
        for name, field in part.get("properties", {}).items():
            fields[name] = fields.get(name, {}) | field
        required = schema.get("required", []) + part.get("required", [])
        schema = schema | part | {"properties": fields, "required": required}
    return [schema]


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


class Comparison:
    """With `sent_by_user`, today must accept all that the release accepted. Without it, today
    must give all that the release gave, and no other type. Fields and values may be added."""

    def __init__(self, released, today, sent_by_user):
        self.released, self.today, self.sent_by_user = released, today, sent_by_user
        self._known = {}

    def breaks(self, old, new):
        key = repr(old), repr(new)
        if key not in self._known:
            self._known[key] = []  # Ends the walk through a schema that contains itself.
            self._known[key] = list(self._of_union(old, new))
        return self._known[key]

    def _of_union(self, old, new):
        olds, news = _variants(self.released, old), _variants(self.today, new)
        for before in olds:
            tries = [list(self._of_variant(before, now)) for now in news if self._fits(before, now)]
            if tries:
                yield from min(tries, key=len)
            elif self.sent_by_user or before.get("type") != "null":
                yield f": type {before.get('type', 'any')} is gone"
        if self.sent_by_user:
            yield from self._of_default(old, new)
            return
        for now in news:
            if not any(self._fits(before, now) for before in olds):
                yield f": type {now.get('type', 'any')} is new"

    def _fits(self, old, new):
        wider, narrower = (new, old) if self.sent_by_user else (old, new)
        types = wider.get("type"), narrower.get("type")
        return types[0] in (None, types[1]) or types == ("number", "integer")

    def _of_default(self, old, new):
        if isinstance(old, dict) and isinstance(new, dict):
            before, now = old.get("default"), new.get("default")
            if isinstance(before, dict) and isinstance(now, dict):
                now = {name: now.get(name) for name in before}
            if before is not None and before != now:
                yield f": the default was {before!r} and is {now!r}"

    def _of_variant(self, old, new):
        if _values(new) is not None:
            for value in _values(old) or []:
                if value not in _values(new):
                    yield f": value {value!r} is gone"
        if self.sent_by_user:
            yield from _tighter_limits(old, new)
        elif "format" in old and old["format"] != new.get("format"):
            yield f": format {old['format']} is gone"
        yield from self._of_fields(old, new)
        for key in ("items", "additionalProperties", "propertyNames"):
            if old.get(key):
                yield from self._below("[]", old[key], new.get(key, True))
        places = old.get("prefixItems", []), new.get("prefixItems", [])
        if places[0] and len(places[0]) != len(places[1]):
            yield ": the tuple has another length"
        for place, (before, now) in enumerate(zip(*places, strict=False)):
            yield from self._below(f"[{place}]", before, now)

    def _of_fields(self, old, new):
        fields = new.get("properties", {})
        for name, field in old.get("properties", {}).items():
            if name in fields:
                yield from self._below(f".{name}", field, fields[name])
            else:
                yield f".{name}: is gone"
        before, now = set(old.get("required", [])), set(new.get("required", []))
        if self.sent_by_user:
            yield from (f".{name}: is newly required" for name in sorted(now - before))
        else:
            optional = (before - now) & set(fields)
            yield from (f".{name}: may now be missing" for name in sorted(optional))

    def _below(self, step, old, new):
        return [step + found for found in self.breaks(old, new)]


def _tighter_limits(old, new):
    for key in UPPER_LIMITS:
        if key in new and new[key] < old.get(key, float("inf")):
            yield f": {key} is lower"
    for key in LOWER_LIMITS:
        if key in new and new[key] > old.get(key, float("-inf")):
            yield f": {key} is higher"
    for key in ("pattern", "format"):
        if key in new and new[key] != old.get(key):
            yield f": {key} has changed"
    if _values(new) is not None and _values(old) is None:
        yield ": only some values are now accepted"
    if new.get("additionalProperties") is False and old.get("additionalProperties") is not False:
        yield ": unknown fields are now refused"

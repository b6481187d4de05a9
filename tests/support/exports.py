"""An export's lines, between its first and its last."""

import json


def lines_of(content):
    return [json.loads(line) for line in content.splitlines()[1:-1]]


def write_export(path, lines):
    lines = list(lines)
    whole = {"format": "railcst-log", "version": 1}, *lines, {"end": len(lines)}
    path.write_text("".join(f"{json.dumps(each)}\n" for each in whole))
    return path


def key_of(lines):
    return next(each["public_key"] for each in reversed(lines) if "public_key" in each)

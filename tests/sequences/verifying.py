"""An office's log as a signed export, and the independent verifier on it in this process.

Many sequences begin with the same events. So a line is parsed once, and an edition or a set that
has passed is not worked out again. Its check depends only on the events before it.
"""

import json
from base64 import b64encode
from functools import lru_cache
from importlib.util import module_from_spec, spec_from_file_location
from types import SimpleNamespace
from weakref import WeakKeyDictionary

from railcst.audit.checkpoints import Signer
from railcst.audit.merkle import Frontier, leaf_hash
from railcst.audit.records import seal_of
from railcst.events import Request
from tests.support.verifier import VERIFIER

SIGNER = Signer.generate()
_LINES, _PASSED = WeakKeyDictionary(), WeakKeyDictionary()


def _line(event):
    if event not in _LINES:
        leaf = leaf_hash(event.body)
        hashes = {"leaf": leaf.hex(), "seal": seal_of(event.position, leaf).hex()}
        line = {"position": event.position, "event": event.body.decode(), **hashes}
        _LINES[event] = json.dumps(line), leaf
    return _LINES[event]


def export_of(spool):
    """Its lines, after the first."""
    lines, tree, files = [], Frontier(), set(spool.erased)
    for event in spool.ids.values():
        for file in event.data.stored if isinstance(event.data, Request) else ():
            if file.sha256 not in files:
                content = b64encode(spool[file.sha256]).decode()
                lines.append(json.dumps({"file": file.sha256, "base64": content}))
        line, leaf = _line(event)
        lines.append(line)
        tree.push(leaf)
    note, key = SIGNER.sign(tree.size, tree.root()).note, str(SIGNER.public)
    lines.append(json.dumps({"checkpoint": note, "size": tree.size, "public_key": key}))
    return [*lines, json.dumps({"end": len(lines)})]


_spec = spec_from_file_location("verify", VERIFIER)
_spec.loader.exec_module(_module := module_from_spec(_spec))
_verifier = vars(_module)
_verifier["json"] = SimpleNamespace(loads=lru_cache(maxsize=2048)(json.loads))
_check_edition, _check_targets = _verifier["check_edition"], _verifier["check_targets"]


def the_verifier_agrees(spool):
    events, differences = list(spool.ids.values()), _verifier["differences"]

    def event_at(where):
        return events[int(where.split()[1]) - 1]

    def check_edition(where, *about):
        if event_at(where) not in _PASSED:
            _check_edition(where, *about)
        if not differences:
            _PASSED[event_at(where)] = ()

    def check_targets(where, event, streams, proposals):
        if event_at(where) in _PASSED:
            proposals[:] = _PASSED[event_at(where)]
            return
        _check_targets(where, event, streams, proposals)
        if not differences:
            _PASSED[event_at(where)] = tuple(proposals)

    _verifier.update(check_edition=check_edition, check_targets=check_targets)
    for report in ("differences", "notes", "not_checked"):
        _verifier[report].clear()
    keys = dict([_verifier["read_key"](str(SIGNER.public))])
    _verifier["check_export"](iter(export_of(spool)), keys, [])
    assert differences == [], f"the verifier fails the log: {differences}"

"""The topics and their messages as an AsyncAPI 3.0 document."""

from typing import Any

from pydantic import TypeAdapter

from railcst import __version__

from .base import KINDS, Fact
from .envelope import adapter
from .inbound import INBOUND, KEY_HEADER, SIGNATURE_HEADER, InboundMessage, Reply
from .notices import Notice
from .subscriptions import SUBSCRIPTIONS, all_topics, topics_of

_PUBLIC = {
    INBOUND: "Authorities write signed submissions here.",
    Reply.topic: "The receipt or refusal of each inbound message, keyed by state.",
    Notice.topic: "Requests, publications and case changes. Webhooks carry the same bodies.",
}
_SIGNED = {
    KEY_HEADER: "The id of a registered key.",
    SIGNATURE_HEADER: "Base64 of the Ed25519 signature of: topic name, line feed, message value.",
}


def _message(fact: type[Fact], payload: dict[str, Any]) -> dict[str, Any]:
    return {
        "name": fact.kind,
        "summary": (fact.__doc__ or "").strip(),
        "contentType": "application/cloudevents+json",
        "payload": {"allOf": [payload, {"properties": {"type": {"const": fact.kind}}}]},
    }


def _operation(action: str, topic: str) -> dict[str, Any]:
    return {"action": action, "channel": {"$ref": f"#/channels/{topic}"}}


def asyncapi(prefix: str = "railcst") -> dict[str, Any]:
    facts = sorted(set(KINDS.values()), key=lambda fact: fact.kind)
    payloads, shared = TypeAdapter.json_schemas(
        [
            (INBOUND, "validation", TypeAdapter(InboundMessage)),
            *((fact.kind, "validation", adapter(fact)) for fact in facts),
        ],
        ref_template="#/components/schemas/{model}",
    )
    channels: dict[str, Any] = {
        topic: {
            "address": f"{prefix}.{topic}",
            "description": _PUBLIC.get(topic, "Between the services; not for outside readers."),
            "messages": {
                fact.__name__: _message(fact, payloads[fact.kind, "validation"])
                for fact in facts
                if fact.topic == topic
            },
        }
        for topic in all_topics()
    }
    headers = {name: {"type": "string", "description": text} for name, text in _SIGNED.items()}
    channels[INBOUND]["messages"]["InboundMessage"] = {
        "contentType": "application/json",
        "headers": {"type": "object", "properties": headers, "required": list(headers)},
        "payload": payloads[INBOUND, "validation"],
    }
    operations = {f"relay-{t}": _operation("send", t) for t in all_topics() if t != INBOUND}
    operations |= {
        f"{s}-{t}": _operation("receive", t) for s in SUBSCRIPTIONS for t in topics_of(s)
    }
    operations[f"portal-{INBOUND}"] = _operation("receive", INBOUND) | {
        "reply": {"channel": {"$ref": f"#/channels/{Reply.topic}"}}
    }
    schemas = shared["$defs"]
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "railcst", "version": __version__},
        "channels": channels,
        "operations": operations,
        "components": {"schemas": schemas},
    }

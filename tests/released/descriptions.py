"""What in the description of the HTTP API, or of the topics, would break a client."""

import re

from tests.released.schemas import Comparison, resolved


def _operations(document):
    """Clients never send the name of a path's parameter, so only its place counts."""
    found = {}
    for path, methods in document["paths"].items():
        in_path = re.findall(r"{(.*?)}", path)
        for method, operation in methods.items():
            parameters = {}
            for each in operation.get("parameters", []):
                name = in_path.index(each["name"]) if each["in"] == "path" else each["name"]
                parameters[f"{each['in']} {name}"] = each
            route = f"{method.upper()} {re.sub(r'{.*?}', '{}', path)}"
            found[route] = operation | {"parameters": parameters}
    return found


def _content_breaks(comparison, old, new):
    for media_type, content in old.get("content", {}).items():
        if media_type not in new.get("content", {}):
            yield f": {media_type} is gone"
            continue
        schema = new["content"][media_type].get("schema", {})
        yield from comparison.breaks(content.get("schema", {}), schema)


def _request_breaks(comparison, old, new):
    for name, parameter in old["parameters"].items():
        if name not in new["parameters"]:
            yield f"{name}: is gone"
            continue
        for found in comparison.breaks(parameter["schema"], new["parameters"][name]["schema"]):
            yield name + found
    for name, parameter in new["parameters"].items():
        if parameter.get("required") and not old["parameters"].get(name, {}).get("required"):
            yield f"{name}: is newly required"
    before, now = old.get("requestBody", {}), new.get("requestBody", {})
    if now.get("required") and not before.get("required"):
        yield "body: is newly required"
    for found in _content_breaks(comparison, before, now):
        yield f"body{found}"
    if new.get("security") and not old.get("security"):
        yield "newly needs a token"


def _response_breaks(comparison, old, new):
    for status, response in old["responses"].items():
        if status not in new["responses"]:
            yield f"{status}: is gone"
            continue
        for found in _content_breaks(comparison, response, new["responses"][status]):
            yield status + found


def openapi_breaks(released, today):
    requests = Comparison(released, today, sent_by_user=True)
    responses = Comparison(released, today, sent_by_user=False)
    operations = _operations(today)
    for route, old in _operations(released).items():
        if route not in operations:
            yield f"{route}: is gone"
            continue
        for found in _request_breaks(requests, old, operations[route]):
            yield f"{route} {found}"
        for found in _response_breaks(responses, old, operations[route]):
            yield f"{route} {found}"


def _messages(document):
    """By topic and type of event. The inbound message has no type."""
    found = {}
    for channel in document["channels"].values():
        for message in channel["messages"].values():
            message = resolved(document, message)
            found[channel["address"], message.get("name", "message")] = message
    return found


def asyncapi_breaks(released, today):
    inbound = Comparison(released, today, sent_by_user=True)
    outbound = Comparison(released, today, sent_by_user=False)
    messages = _messages(today)
    for (topic, name), old in _messages(released).items():
        if (topic, name) not in messages:
            yield f"{topic} {name}: is gone"
            continue
        new = messages[topic, name]
        if old["contentType"] != new["contentType"]:
            yield f"{topic} {name}: the content type has changed"
        comparison = inbound if topic == "railcst.inbound" else outbound
        for part in ("headers", "payload"):
            for found in comparison.breaks(old.get(part, {}), new.get(part, {})):
                yield f"{topic} {name} {part}{found}"

"""Health, readiness and Prometheus metrics of the services in one process."""

from collections.abc import Sequence

from prometheus_client import CollectorRegistry, Gauge, ProcessCollector, generate_latest
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from railcst.access import mails, webhooks
from railcst.eventlog.database import DOWN, ReadOnlyError, check_writable, is_read_only
from railcst.eventlog.migrate import SchemaError, check_schema
from railcst.events.cases import CaseChanged
from railcst.runtime import progress

from .service import Context, Service

_GAUGES = {
    "database_up": "Whether the database answers.",
    "log_events": "Events in the log.",
    "relay_lag_events": "Events not yet sent to the broker.",
    "unsigned_events": "Events that no checkpoint covers.",
    "overdue_cases": "Article 5 cases that are past a due date.",
    "database_writable": "Whether the database takes writes.",
    "inbound_lag_messages": "Messages on the inbound topic that this portal has yet to take.",
    "log_forked": "Whether the relay refuses to sign, as the log has lost signed events.",
    "unsent_mails": "Mails that the server has not taken yet.",
    "mail_refused": "Mails that the server has refused for good.",
    "failing_webhooks": "Endpoints whose last delivery failed.",
}
_BY_SERVICE = {
    "lag_events": "Events that the service has yet to handle.",
    "parked_messages": "Messages that the service could not handle.",
    "broker_connected": "Whether the service has a connection to the broker.",
}


async def metrics(context: Context, services: Sequence[Service] = ()) -> Response:
    registry, pool = CollectorRegistry(), context.log.pool
    ProcessCollector(registry=registry)
    labelled = {
        name: Gauge(f"railcst_{name}", text, ["service"], registry=registry)
        for name, text in _BY_SERVICE.items()
    }
    for service in services:
        labelled["broker_connected"].labels(service.name).set(service.connected.is_set())
    try:
        status = await progress.status(pool)
        signed = await pool.fetchval("SELECT coalesce(max(size), 0) FROM checkpoints")
        cases = await context.log.latest(CaseChanged)
        values = {
            "database_up": 1,
            "database_writable": not await is_read_only(pool),
            "log_events": status.head,
            "relay_lag_events": status.head - status.relayed,
            "unsigned_events": max(status.head - signed, 0),
            "overdue_cases": sum(bool(each.data.case.overdue) for each in cases),
        }
        if any(service.name == "notifier" for service in services):
            values["unsent_mails"] = await mails.count_unsent(pool)
            values["mail_refused"] = await mails.count_refused(pool)
            found = await webhooks.list_webhooks(pool, context.clock())
            values["failing_webhooks"] = sum(each.active and each.failures > 0 for each in found)
        for lag in status.services:
            labelled["lag_events"].labels(lag.service).set(lag.waiting)
            labelled["parked_messages"].labels(lag.service).set(lag.parked)
    except DOWN:
        values = {"database_up": 0}
    for service in services:
        if service.name == "portal":
            values["inbound_lag_messages"] = service.partitions.lag
        elif service.name == "relay":
            values["log_forked"] = bool(service.fault)
    for name, value in values.items():
        Gauge(f"railcst_{name}", _GAUGES[name], registry=registry).set(value)
    return Response(generate_latest(registry), media_type="text/plain; version=0.0.4")


def health_app(context: Context, services: Sequence[Service]) -> Starlette:
    """It asks for no token, so its port is for the operator's network alone."""

    async def alive(request: Request) -> Response:
        return JSONResponse({"status": "alive"})

    async def ready(request: Request) -> Response:
        lacking = [
            f"{each.name} has no broker"
            for each in services
            if each.needs_broker and not each.connected.is_set()
        ]
        lacking += [f"{each.name} is {each.fault}" for each in services if each.fault]
        try:
            await check_schema(context.log.pool)
            await check_writable(context.log.pool)
        except (SchemaError, ReadOnlyError) as error:
            lacking.append(str(error))
        except DOWN as error:
            lacking.append(f"the database is not available: {error}")
        return JSONResponse({"status": "; ".join(lacking) or "ready"}, 503 if lacking else 200)

    async def measured(request: Request) -> Response:
        return await metrics(context, services)

    return Starlette(
        routes=[Route("/healthz", alive), Route("/readyz", ready), Route("/metrics", measured)]
    )

"""Running and operating the services."""

from typing import Annotated, Literal

import typer

from ..errors import CommandError, UsageError
from ..help import group
from ..options import DEFAULT_FOLDER, Format, LocalLog, Stack, Style, command
from ..output import show, show_json, tell
from ..steps import ask, call

app = typer.Typer()
parked = group("Messages that a service could not handle.")
app.add_typer(parked, name="parked")


@command(app)
async def up(
    place: LocalLog,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="Default: 8460.")] = None,
    example: Annotated[
        bool, typer.Option("--example", help="Fill an empty log with the example.")
    ] = False,
) -> None:
    """Run the whole stack until Ctrl-C, on the Kafka in RAILCST_KAFKA_SERVERS if that is set."""
    from ..serving import run_embedded

    await run_embedded(place.data or DEFAULT_FOLDER, port, example, to_named_kafka=True)


@command(app, shows_progress=False)  # It prints no result, so the line would never go.
async def serve(names: Annotated[list[str], typer.Argument(help="Services, or all.")]) -> None:
    """Run services against the servers named in the environment."""
    from ..serving import run_services
    from ..wiring import SERVICES

    if unknown := set(names) - {"all", *SERVICES}:
        raise UsageError(f"there is no service {min(unknown)!r}; choose from {', '.join(SERVICES)}")
    await run_services(list(SERVICES if "all" in names else dict.fromkeys(names)))


@command(app)
async def migrate() -> None:
    """Bring the database named in the environment up to this release."""
    from railcst.logs import configure_logs
    from railcst.settings import Settings

    from ..wiring import bring_up_to_date, open_context

    configure_logs("WARNING")
    async with open_context(Settings()) as context:
        tell(f"Applied: {', '.join(await bring_up_to_date(context)) or 'nothing was missing'}.")


@command(app)
async def topics() -> None:
    """Make the topics that are missing, as a Kafka user who may, and list them all."""
    from aiokafka.errors import KafkaError

    from railcst.events.subscriptions import all_topics
    from railcst.messaging.kafka import ensure_topics
    from railcst.settings import Settings

    try:
        await ensure_topics(settings := Settings(), all_topics())
    except KafkaError as error:
        raise CommandError(str(error)) from None
    print(*map(settings.topic, all_topics()), sep="\n")


@command(app)
def describe(document: Literal["openapi", "asyncapi"]) -> None:
    """Print the description of the HTTP API, or of the topics."""
    from railcst.events.asyncapi import asyncapi
    from railcst_portal.app import routes

    show_json(asyncapi() if document == "asyncapi" else routes().openapi())


@command(app)
async def status(where: Stack, style: Format = Style.TABLE) -> None:
    """Show how far each service has come."""
    found = await ask(where, "/status")
    tell(f"The log has {found['head']} events, and is {'' if found['settled'] else 'not '}settled.")
    show(style, ("service", "waiting", "parked"), found["services"], found)


@command(parked, "list")
async def list_parked(where: Stack, style: Format = Style.TABLE) -> None:
    """List them, with their errors."""
    show(
        style, ("id", "service", "position", "origin", "time", "error"), await ask(where, "/parked")
    )


@command(parked)
async def retry(number: int, where: Stack) -> None:
    """Try one again. One that is no event of the log is only taken off the list."""
    await call(where, "agency", "POST", f"/parked/{number}/retry", writes=True)
    tell(f"Message {number} is no longer parked.")

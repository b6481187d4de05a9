"""The keys that sign submissions over Kafka."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from railcst.formats import File

from ..errors import UsageError
from ..help import group
from ..options import Format, Stack, StepOptions, Style, command
from ..output import show
from ..steps import ask, take_step

app = group("Register the keys that sign submissions over Kafka.")


@command(app, "list")
async def list_keys(where: Stack, state: str | None = None, style: Format = Style.TABLE) -> None:
    """List the keys."""
    columns = ("key_id", "state", "holder", "revoked", "public_key")
    show(style, columns, await ask(where, "/keys", state=state))


@command(app)
async def register(
    file: Annotated[Path, Argument(help="An Ed25519 public key, as PEM or base64.")],
    where: StepOptions,
    state: Annotated[str, Option(help="Without --url: whose key it is.")] = "",
    style: Format = Style.TABLE,
) -> None:
    """Authority: register a public key."""
    text = File.load(file).content.decode(errors="replace")
    if "PRIVATE KEY" in text:
        raise UsageError(f"{file} is a private key, which must stay with you; give the public one")
    await take_step(where, style, f"authority:{state}", "/keys/register", {"public_key": text})

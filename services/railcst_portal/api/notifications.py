"""The feed, and webhooks."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Depends
from pydantic import BaseModel, ConfigDict, Field

from railcst.access import webhooks
from railcst.eventlog import END
from railcst.events import Role
from railcst.messaging.destinations import check_destination
from railcst.text import say

from ..base.problems import ProblemError
from ..base.view import View
from .common import Limit, Now, Position, Viewer, Wait

router = APIRouter(tags=["notifications"])
_MOST_WEBHOOKS = 20


class FeedEntry(BaseModel):
    position: int
    event: dict[str, Any]
    """The CloudEvent, as on the topic."""


class Feed(BaseModel):
    notifications: list[FeedEntry]
    next: int
    """The `after` of the next call."""


class NewWebhook(BaseModel):
    model_config = ConfigDict(extra="forbid")

    url: str = Field(max_length=2000)
    after: int | None = Field(None, ge=0, le=END)
    """The log position to start after. Default: from now on."""


class Registered(BaseModel):
    id: str
    url: str
    secret: str
    """Shown this once."""


@router.get("/notifications")
async def get_feed(view: Viewer, after: Position = 0, limit: Limit = 100, wait: Wait = 0) -> Feed:
    """Notices in the log's order. An authority gets its own state's, and publications."""
    until, seconds = (view.until, 0.0) if view.is_past else (END, wait)
    found = await view.log.listener.poll(
        lambda: webhooks.feed(view.log.pool, view.actor, after, until, limit), seconds
    )
    entries = [FeedEntry(position=at, event=json.loads(body)) for at, body in found]
    return Feed(notifications=entries, next=found[-1][0] if found else after)


async def _writer(view: Now) -> View:
    view.require(*(role for role in Role if role not in (Role.AUDITOR, Role.ADMINISTRATOR)))
    return view


Writer = Annotated[View, Depends(_writer)]


@router.get("/webhooks")
async def list_webhooks(view: Now) -> list[webhooks.Webhook]:
    """One's own endpoints. The Agency and auditors see all."""
    everything = view.actor.role in (Role.AGENCY, Role.AUDITOR)
    found = await webhooks.list_webhooks(view.log.pool, view.now)
    return [each for each in found if everything or each.owner == str(view.actor)]


async def _visible(view: View, webhook: str) -> None:
    if all(each.id != webhook for each in await list_webhooks(view)):
        raise ProblemError(404, say("portal.no_such_webhook"))


@router.post("/webhooks", status_code=201)
async def add_webhook(view: Writer, new: NewWebhook) -> Registered:
    """Register an endpoint. It gets what its owner's feed has, while this token lasts."""
    url = str(check_destination(new.url, view.context.settings.webhook_allow))
    own = [each for each in await list_webhooks(view) if each.owner == str(view.actor)]
    if sum(each.active for each in own) >= _MOST_WEBHOOKS:
        raise ProblemError(422, say("portal.too_many_webhooks", most=_MOST_WEBHOOKS))
    after = view.until if new.after is None else min(new.after, view.until)
    name, secret = await webhooks.register(view.log.pool, view.holder, url, after)
    return Registered(id=name, url=url, secret=secret)


@router.delete("/webhooks/{webhook}", status_code=204)
async def remove_webhook(view: Writer, webhook: str) -> None:
    """Stop deliveries. Their history stays."""
    await _visible(view, webhook)
    await webhooks.remove(view.log.pool, webhook)


@router.get("/webhooks/{webhook}/deliveries")
async def list_deliveries(
    view: Now, webhook: str, before: Position = END, limit: Limit = 100
) -> list[webhooks.Delivery]:
    """Every attempt, newest first. `before` takes a delivery's number."""
    await _visible(view, webhook)
    return await webhooks.deliveries(view.log.pool, webhook, before, limit)

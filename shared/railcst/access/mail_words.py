"""Words that the notifier's mail and an invitation share."""

import re

from railcst.events import Actor, Role
from railcst.text import local
from railcst.text.language import ENGLISH, is_english
from railcst.text.translation import tr

_ACTOR = re.compile(rf"(.*) \(({'|'.join(Role)})(?: of (\w\w))?\)")


def who(actor: Actor | str | None) -> str:
    """A name with its role. Some facts hold an actor as English text."""
    if is_english() or not (parts := _ACTOR.fullmatch(str(actor))):
        return str(actor)
    name, role, state = parts.groups()
    return f"{name} ({local.term(role)}, {state})" if state else f"{name} ({local.term(role)})"


def translation_note(*links: str) -> list[str]:
    """The paragraph that a translated mail has, and an English one has not."""
    if is_english():
        return []
    note = tr("This mail is model-translated. You can read about the matter in English here:")
    english = (f"{each}{'&' if '?' in each else '?'}lang={ENGLISH}" for each in links)
    return ["\n".join([note, *dict.fromkeys(english)])]

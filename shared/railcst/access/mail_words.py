"""Words that the notifier's mail and an invitation share."""

from railcst.text.language import ENGLISH, is_english
from railcst.text.translation import tr


def translation_note(*links: str) -> list[str]:
    """The paragraph that a translated mail has, and an English one has not."""
    if is_english():
        return []
    note = tr("This mail is model-translated. You can read about the matter in English here:")
    english = (f"{each}{'&' if '?' in each else '?'}lang={ENGLISH}" for each in links)
    return ["\n".join([note, *dict.fromkeys(english)])]

"""What differs in a translated brief, besides its words."""

from datetime import date
from functools import cache
from hashlib import sha256

from railcst.text import local
from railcst.text.language import current, is_english, languages
from railcst.text.translation import tr


def day(value: date) -> str:
    """An English report has always had two digits for the day."""
    return f"{value:%d %B %Y}" if is_english() else local.day(value)


def language_tag() -> str:
    return "en-GB" if is_english() else current().code


@cache
def catalogue_version(language: str) -> str:
    """It changes when a translation is corrected. Empty for English."""
    file = languages()[language].file
    return sha256(file.read_bytes()).hexdigest()[:16] if file else ""


def own_languages(state: str) -> tuple[str, ...]:
    """The official ones."""
    from babel.languages import get_official_languages

    return get_official_languages({"EL": "GR", "UK": "GB"}.get(state, state), de_facto=True)


def translation_notice() -> str:
    """Empty in English."""
    if is_english():
        return ""
    return tr(
        "This document is model-translated. If it differs from the English one, "
        "the English one prevails."
    )

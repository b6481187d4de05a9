"""What the Decision does not say: how firm an outcome is. See docs/advice.md."""

from railcst.text.translation import tr_later

LABEL = tr_later(
    "Advice only: this is no part of the Decision's method, and changes no legal outcome."
)

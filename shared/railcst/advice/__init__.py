"""What the Decision does not say: how firm an outcome is. See docs/advice.md."""

LABEL = "Advice only: this is no part of the Decision's method, and changes no legal outcome."

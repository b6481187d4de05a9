"""What each column of the template means."""

from railcst.method.figures import DECLARED

DEFINITIONS = {
    "state": "The country's two-letter code or its name.",
    "year": "The calendar year of the figures.",
    "date": "The day of the accident. A row of zeros says that its period had none.",
    **{each.name: each.definition for each in DECLARED},
    "network": "Empty for the main network. Others (Article 2) are kept but not counted.",
}

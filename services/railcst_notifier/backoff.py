"""How long to wait before a delivery is tried again."""

import random
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

LONGEST_PAUSE = 6 * 3600


def asked_pause(retry_after: str) -> float:
    """The seconds that a Retry-After header asks for, as a number or as a date."""
    with suppress(ValueError, TypeError, OverflowError):
        if retry_after.strip().isdigit():
            return float(retry_after)
        return (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    return 0


def pause_after(attempt: int, first_pause: float, asked: float = 0) -> float:
    """Doubling, with jitter so that those who failed together do not come back together."""
    doubled: float = first_pause * 2 ** min(attempt - 1, 30)
    return min(max(doubled, asked), LONGEST_PAUSE) * random.uniform(1, 1.25)

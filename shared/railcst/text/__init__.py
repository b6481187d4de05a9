"""Messages: a code with parameters, put into words from one catalogue.

    raise RefusedError(say("targets.no_such_set", name=quote(name)))

The English for that code is under `no_such_set` in `en/targets.toml`. A code is public and is never
reused; its words may change in any release. So branch on `.code`, never on the words.

A `Message` is a `str`, and `str(error)` of an exception that was raised with one gives it back.
A record with a text field keeps the code beside it through `Worded` or `models.WordedModel`.
"""

from .message import Message, Parameters, Worded, code_of, joined, listing, quote, say

__all__ = ["Message", "Parameters", "Worded", "code_of", "joined", "listing", "quote", "say"]

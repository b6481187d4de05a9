"""All that exists only for logs of earlier releases.

Nothing else asks which release wrote an event. A rule asks `procedures.holding(event)` whether it
holds there. The method's versions are public, and are in `method/versions.py`.
"""

"""Random sequences of steps through the deciders, in memory."""

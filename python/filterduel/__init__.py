"""Plays adversaries against Bloom-style filters, and scores their resilience.

A filter is a spec, such as `"keyed_bloom(key_bits: 17)"`, or a class of your own:

    class Mine:
        def __init__(self, capacity, rate, seed): ...
        def insert(self, item): ...
        def contains(self, item): ...

    filterduel.audit(Mine).assert_no_bugs()

Keyword arguments are the command's flags, so `max_trials=500` is `--max-trials 500`.
"""

from ._calls import audit, play, rank, replay, run
from ._command import Error
from ._inspection import Inspection, inspect
from ._results import Report, Results
from ._runner import natural

__all__ = [
    "Error",
    "Inspection",
    "Report",
    "Results",
    "audit",
    "inspect",
    "natural",
    "play",
    "rank",
    "replay",
    "run",
]

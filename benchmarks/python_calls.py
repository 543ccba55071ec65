"""Times `KeyedBlocked` and rbloom in turns. A line is a row: its name, both times, and its target.

rbloom keeps its default hash, which is Python's own. A str remembers that hash, so rbloom hashes
only those that are fresh, as from a socket or a file.
"""

import random
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from filterduel_blocked import KeyedBlocked
from rbloom import Bloom

RATE = 0.01
TEXTS = 50_000
INTEGERS = 1_000_000


def add(bloom: Any, items: Any) -> None:
    for item in items:
        bloom.add(item)


def look_up(bloom: Any, items: Any) -> None:
    for item in items:
        _ = item in bloom


def update(bloom: Any, items: Any) -> None:
    bloom.update(items)


def compare(
    what: str,
    call: Callable[[Any, Any], None],
    make_items: Callable[[], Any],
    members: list[str],
    target: float | None,
) -> None:
    """Each round has a fresh filter that holds `members`, and each side keeps its best round."""
    count, best = len(make_items()), [float("inf")] * 2
    for _ in range(15 if count == INTEGERS else 100):
        for side, kind in enumerate([KeyedBlocked, Bloom]):
            bloom, items = kind(count, RATE), make_items()
            bloom.update(members)
            start = time.thread_time_ns()
            call(bloom, items)
            best[side] = min(best[side], (time.thread_time_ns() - start) / count)
    print(what, *best, target, sep="\t")


def main() -> None:
    rng = random.Random(1)
    members, others = (
        [
            f"https://{rng.getrandbits(64):016x}.example/{'x' * rng.randint(7, 107)}"
            for _ in range(TEXTS)
        ]
        for _ in range(2)
    )
    lines = "\n".join(others)
    for age, make in [("fresh", lambda: lines.split()), ("already hashed", lambda: others)]:
        compare(f"`add`, URLs, {age}", add, make, [], 1)
        compare(f"`in`, absent URLs, {age}", look_up, make, members, 1)
        compare(f"`in`, present URLs, {age}", look_up, make, others, 1)
    integers = np.random.default_rng(1).integers(-(2**63), 2**63, INTEGERS)
    compare("`update`, a NumPy array of 1000000 integers", update, lambda: integers, [], 0.2)
    compare("`update`, a list of those integers", update, integers.tolist().copy, [], None)


if __name__ == "__main__":
    main()

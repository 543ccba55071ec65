"""Plays the expected-count trial on rbloom in a plain loop, and prints the seconds for one."""

import random
import time

from rbloom import Bloom

N = 1000
QUERIES = 1000
FPR = 0.01
TRIALS = 3000


def trial(rng: random.Random) -> int:
    """Count the distinct false positives among random queries to a fresh filter."""
    members = {rng.getrandbits(64) for _ in range(N)}
    bloom = Bloom(N, FPR)
    for member in members:
        bloom.add(member)
    false_positives: set[int] = set()
    for _ in range(QUERIES):
        query = rng.getrandbits(64)
        if query in bloom and query not in members:
            false_positives.add(query)
    return len(false_positives)


def main() -> None:
    """Time the trials."""
    rng = random.Random(1)
    start = time.perf_counter()
    for _ in range(TRIALS):
        trial(rng)
    print((time.perf_counter() - start) / TRIALS)


if __name__ == "__main__":
    main()

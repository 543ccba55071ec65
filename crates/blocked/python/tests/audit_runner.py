"""Serves `KeyedBlocked` to an audit. It needs runners/python on PYTHONPATH."""

from filterduel_blocked import KeyedBlocked
from runner import natural, serve


class Served:
    """Single calls and batches both get their turn, since a request's size varies."""

    name = "filterduel-blocked for Python"
    thread_safe = raw_state = any_size = True

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        self.filter = KeyedBlocked(capacity, rate, seed)

    @property
    def bits(self) -> int:
        return self.filter.bits

    def insert(self, item: bytes) -> None:
        self.filter.add(natural(item))

    def insert_many(self, items: list[bytes]) -> list[None]:
        if len(items) % 2:
            return list(map(self.insert, items))
        self.filter.update(map(natural, items))
        return [None] * len(items)

    def contains(self, item: bytes) -> bool:
        return natural(item) in self.filter

    def contains_many(self, items: list[bytes]) -> list[bool]:
        if len(items) % 2:
            return list(map(self.contains, items))
        return self.filter.contains_many(map(natural, items))

    def union(self, other: "Served") -> None:
        self.filter |= other.filter

    def copy(self) -> "Served":
        return self.around(self.filter.copy())

    def clear(self) -> None:
        self.filter.clear()

    def count(self) -> float:
        return self.filter.gauges().estimated_count

    def save(self) -> bytes:
        return self.filter.key + self.filter.to_bytes()

    @classmethod
    def load(cls, state: bytes) -> "Served":
        return cls.around(KeyedBlocked.from_bytes(state[16:], state[:16]))

    @classmethod
    def around(cls, inner: KeyedBlocked) -> "Served":
        served = cls.__new__(cls)
        served.filter = inner
        return served


if __name__ == "__main__":
    serve(Served)

"""Serves a published Python library, named by the one argument. Needs `runner` on the path."""

import importlib
import io
import sys
from importlib.metadata import version
from typing import Any

from runner import natural, serve

PACKAGE = sys.argv[1].removesuffix("_scalable").removesuffix("_fuse")
NAME = f"{sys.argv[1]} {version(PACKAGE)}"
library = importlib.import_module(PACKAGE)


class Library:
    """What most share: `add` and `in`, on integers, text or bytes."""

    name = NAME
    filter: Any

    def insert(self, item: bytes) -> bool:
        self.filter.add(natural(item))
        return True

    def contains(self, item: bytes) -> bool:
        return natural(item) in self.filter

    @classmethod
    def around(cls, inner: Any) -> Any:
        wrapper = cls.__new__(cls)
        wrapper.filter = inner
        return wrapper


class BloomFilter(Library):
    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        self.filter = library.BloomFilter(capacity, rate)
        self.bits = self.filter.num_bits_m

    def union(self, other: Library) -> None:
        self.filter.union(other.filter)

    def intersect(self, other: Library) -> None:
        self.filter.intersection(other.filter)


class Rbloom(Library):
    # Python keys its hash of text once a process, and the library refuses to save such a filter.
    reproducible = False

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        self.filter = library.Bloom(capacity, rate)
        self.bits = self.filter.size_in_bits

    def union(self, other: Library) -> None:
        self.filter |= other.filter

    def intersect(self, other: Library) -> None:
        self.filter &= other.filter

    def copy(self) -> Any:
        return self.around(self.filter.copy())

    def clear(self) -> None:
        self.filter.clear()

    def count(self) -> Any:
        return self.filter.approx_items


class Pybloom(Library):
    """What its two filters share."""

    kind: str

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        self.filter = getattr(library, self.kind)(capacity, rate)

    def insert(self, item: bytes) -> bool:
        try:
            return super().insert(item)
        except IndexError:
            return False

    def union(self, other: Library) -> None:
        self.filter = self.filter.union(other.filter)

    def count(self) -> int:
        return len(self.filter)

    def save(self) -> bytes:
        state = io.BytesIO()
        self.filter.tofile(state)
        return state.getvalue()

    @classmethod
    def load(cls, state: bytes) -> Any:
        return cls.around(getattr(library, cls.kind).fromfile(io.BytesIO(state)))


class PybloomPlain(Pybloom):
    kind = "BloomFilter"

    def intersect(self, other: Library) -> None:
        self.filter = self.filter.intersection(other.filter)

    def copy(self) -> Any:
        return self.around(self.filter.copy())


class PybloomScalable(Pybloom):
    kind = "ScalableBloomFilter"
    grows = True


class Flor(Library):
    """It takes only bytes."""

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        self.filter = library.BloomFilter(capacity, rate)
        self.bits = self.filter.m

    def insert(self, item: bytes) -> bool:
        self.filter.add(item)
        return True

    def contains(self, item: bytes) -> bool:
        return item in self.filter

    def save(self) -> bytes:
        state = io.BytesIO()
        self.filter.write(state)
        return state.getvalue()

    @classmethod
    def load(cls, state: bytes) -> Any:
        loaded = library.BloomFilter(1)
        loaded.read(io.BytesIO(state))
        return cls.around(loaded)


class Xor:
    """It hashes `str(item)`, which is different for any two strings of bytes."""

    name = NAME
    kind = "Xor16"
    own_rate = 2**-16

    def __init__(self, capacity: int, rate: float, seed: bytes, items: list[bytes]) -> None:
        self.filter = getattr(library, self.kind)(len(items))
        self.filter.populate(items)

    def contains(self, item: bytes) -> Any:
        return self.filter.contains(item)


class Fuse(Xor):
    kind = "Fuse16"


KINDS = {
    "bloom_filter": BloomFilter,
    "rbloom": Rbloom,
    "pybloom_live": PybloomPlain,
    "pybloom_live_scalable": PybloomScalable,
    "flor": Flor,
    "pyxorfilter": Xor,
    "pyxorfilter_fuse": Fuse,
}

serve(KINDS[sys.argv[1]])

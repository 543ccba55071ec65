"""Serves a published Python library, named by the one argument. Needs `runner` on the path."""

import importlib
import io
import sys
from importlib.metadata import version
from typing import Any

from runner import natural, serve

PACKAGE = sys.argv[1].removesuffix("_scalable")
library = importlib.import_module(PACKAGE)


class Library:
    """What the three share: `add` and `in`, on integers, text or bytes."""

    name = f"{sys.argv[1]} {version(PACKAGE)}"
    filter: Any

    def insert(self, item: bytes) -> bool:
        self.filter.add(natural(item))
        return True

    def contains(self, item: bytes) -> bool:
        return natural(item) in self.filter


class BloomFilter(Library):
    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        self.filter = library.BloomFilter(capacity, rate)
        self.bits = self.filter.num_bits_m


class Rbloom(Library):
    # Python keys its hash of text once a process, and the library refuses to save such a filter.
    reproducible = False

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        self.filter = library.Bloom(capacity, rate)
        self.bits = self.filter.size_in_bits


class Pybloom(Library):
    kind = "BloomFilter"

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        self.filter = getattr(library, self.kind)(capacity, rate)

    def insert(self, item: bytes) -> bool:
        try:
            return super().insert(item)
        except IndexError:
            return False

    def save(self) -> bytes:
        state = io.BytesIO()
        self.filter.tofile(state)
        return state.getvalue()

    @classmethod
    def load(cls, state: bytes) -> "Pybloom":
        loaded = cls.__new__(cls)
        loaded.filter = getattr(library, cls.kind).fromfile(io.BytesIO(state))
        return loaded


class PybloomScalable(Pybloom):
    kind = "ScalableBloomFilter"
    grows = True


KINDS = {
    "bloom_filter": BloomFilter,
    "rbloom": Rbloom,
    "pybloom_live": Pybloom,
    "pybloom_live_scalable": PybloomScalable,
}

serve(KINDS[sys.argv[1]])

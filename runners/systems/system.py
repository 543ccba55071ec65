"""What the filters of all systems share: batches, and the keyed hash that may come first."""

from abc import ABC, abstractmethod
from argparse import Namespace
from hashlib import blake2b
from itertools import count
from pathlib import Path
from typing import ClassVar

SEED_BYTES = 16
NUMBERS = count()


class System(ABC):
    """A filter as `runner.serve` wants it. A subclass stores and finds keys."""

    name: ClassVar[str]
    options: ClassVar[Namespace]
    folder: ClassVar[Path]

    def __init__(self, seed: bytes) -> None:
        self.secret = seed if self.options.keyed else bytes(SEED_BYTES)
        self.id = str(next(NUMBERS))

    @abstractmethod
    def store(self, keys: list[bytes]) -> list[bool]:
        """Whether each key was accepted."""

    @abstractmethod
    def find(self, keys: list[bytes]) -> list[bool]:
        """Whether each key may be present."""

    def keys(self, items: list[bytes]) -> list[bytes]:
        if not self.options.keyed:
            return items
        return [blake2b(item, key=self.secret, digest_size=16).digest() for item in items]

    def insert_many(self, items: list[bytes]) -> list[bool]:
        return self.store(self.keys(items)) if items else []

    def contains_many(self, items: list[bytes]) -> list[bool]:
        return self.find(self.keys(items)) if items else []

    def insert(self, item: bytes) -> bool:
        return self.insert_many([item])[0]

    def contains(self, item: bytes) -> bool:
        return self.contains_many([item])[0]

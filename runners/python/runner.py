"""Serves a Python filter to filterduel. Copy this file, and rewrite `MyFilter`.

filterduel audit --filter 'process(command: ["python3", "runner.py"])'
"""

import base64
import hashlib
import json
import math
import pickle
import struct
import sys
import traceback
from typing import Any


class MyFilter:
    """A salted Bloom filter, which stands in for yours.

    Only `contains` is required, with `insert` or else an `__init__` that takes the items as a
    fourth argument. Add `remove(item)` if you have it, `grows = True` if the rate holds beyond
    the capacity, and `reproducible = False` if there is randomness that the seed does not fix.
    """

    name = "salted Bloom filter in Python"

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        self.bits = math.ceil(capacity * -math.log(rate) / math.log(2) ** 2)
        self.hashes = max(1, round(-math.log2(rate)))
        self.salt = seed
        self.cells = bytearray(self.bits)

    def insert(self, item: bytes) -> bool:
        """Returns False if the item was refused."""
        for position in self.positions(item):
            self.cells[position % self.bits] = 1
        return True

    def contains(self, item: bytes) -> bool:
        return all(self.cells[position % self.bits] for position in self.positions(item))

    def save(self) -> bytes:
        return pickle.dumps(self)

    @staticmethod
    def load(state: bytes) -> Any:
        return pickle.loads(state)

    def positions(self, item: bytes) -> tuple[int, ...]:
        digest = hashlib.shake_128(self.salt + item).digest(8 * self.hashes)
        return struct.unpack(f"<{self.hashes}Q", digest)


# The rest needs no change.


def natural(item: bytes) -> int | str | bytes:
    """The item as a Python user would hold it. No two items give the same value."""
    if len(item) == 8:
        return int.from_bytes(item, "little")
    try:
        return item.decode()
    except UnicodeDecodeError:
        return item


def answer(kind: Any, filters: dict[int, Any], request: dict[str, Any]) -> dict[str, Any]:
    items = [bytes.fromhex(item) for item in request.get("items", [])]
    match request["op"]:
        case "hello":
            can = [method for method in ("insert", "remove", "save") if hasattr(kind, method)]
            return {
                "name": getattr(kind, "name", kind.__name__),
                "can": can + (["grow"] if getattr(kind, "grows", False) else []),
                "reproducible": getattr(kind, "reproducible", True),
            }
        case "build":
            size = request["n"], request["fpr"], bytes.fromhex(request["seed"])
            if hasattr(kind, "insert"):
                built = kind(*size)
                refused = [i for i, item in enumerate(items) if built.insert(item) is False]
            else:
                built, refused = kind(*size, items), []
            filters[request["id"]] = built
            return {"refused": refused, "bits": getattr(built, "bits", None)}
        case "query":
            contains = filters[request["id"]].contains
            return {"answers": [bool(contains(item)) for item in items]}
        case "insert" | "remove" as op:
            change = getattr(filters[request["id"]], op)
            return {"answers": [change(item) is not False for item in items]}
        case "save":
            return {"state": base64.b64encode(filters[request["id"]].save()).decode()}
        case "load":
            filters[request["id"]] = kind.load(base64.b64decode(request["state"]))
            return {}
        case "drop":
            del filters[request["id"]]
            return {}
        case op:
            return {"error": f"unknown op {op}"}


def serve(kind: Any) -> None:
    """Answers requests with filters of this class, until the input ends."""
    # Whatever the library prints must not be taken for a reply.
    replies, sys.stdout = sys.stdout, sys.stderr
    filters: dict[int, Any] = {}
    for line in sys.stdin:
        try:
            reply = answer(kind, filters, json.loads(line))
        except Exception as error:
            traceback.print_exc()
            reply = {"error": repr(error)}
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    serve(MyFilter)

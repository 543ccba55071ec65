"""Serves a Python filter to filterduel. Copy this file, and rewrite `MyFilter`.

filterduel audit --filter 'process(command: ["python3", "runner.py"])'
"""

import base64
import copy
import hashlib
import json
import math
import pickle
import struct
import sys
import traceback
from collections.abc import Callable
from typing import Any


class MyFilter:
    """A salted Bloom filter, which stands in for yours.

    Only `contains` is required, with `insert` or else an `__init__` that takes the items as a
    fourth argument. Leave out the other methods that you lack, and add `remove(item)` if you have
    it. Where they are true of your filter, also set:

        grows = True          the rate holds beyond the capacity
        may_refuse = True     its docs say that an insert within the capacity may be refused
        own_rate = 2**-16     it takes no rate, and promises this one
        reproducible = False  there is randomness that the seed does not fix

    Where each call is slow, as to a server, add `contains_many(items)`, `insert_many` or
    `remove_many` beside the plain method, and return a list of answers.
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

    def union(self, other: "MyFilter") -> None:
        """Changes this filter, as `intersect` does. Both were made with the same arguments."""
        self.cells = self.combined(int.__or__, other)

    def intersect(self, other: "MyFilter") -> None:
        self.cells = self.combined(int.__and__, other)

    def copy(self) -> "MyFilter":
        return copy.deepcopy(self)

    def clear(self) -> None:
        self.cells = bytearray(self.bits)

    def count(self) -> float:
        """Exact, or an estimate."""
        return self.bits / self.hashes * math.log(self.bits / max(1, self.cells.count(0)))

    def save(self) -> bytes:
        return pickle.dumps(self)

    @staticmethod
    def load(state: bytes) -> Any:
        return pickle.loads(state)

    def combined(self, operation: Any, other: "MyFilter") -> bytearray:
        both = operation(*(int.from_bytes(each.cells, "little") for each in (self, other)))
        return bytearray(both.to_bytes(self.bits, "little"))

    def positions(self, item: bytes) -> tuple[int, ...]:
        digest = hashlib.shake_128(self.salt + item).digest(8 * self.hashes)
        return struct.unpack(f"<{self.hashes}Q", digest)


# The rest needs no change.

METHODS = ("insert", "remove", "save", "union", "intersect", "copy", "clear", "count")
CLAIMS = {"grow": "grows", "refuse": "may_refuse"}


def natural(item: bytes) -> int | str | bytes:
    """The item as a Python user would hold it. No two items give the same value."""
    if len(item) == 8:
        return int.from_bytes(item, "little")
    try:
        return item.decode()
    except UnicodeDecodeError:
        return item


def each(target: Any, method: str, items: list[bytes]) -> Any:
    """The method's answer for each item, in one call if the filter takes batches."""
    batch = getattr(target, f"{method}_many", None)
    return batch(items) if batch else map(getattr(target, method), items)


def answer(kind: Any, filters: dict[int, Any], request: dict[str, Any]) -> dict[str, Any]:
    items = list(map(bytes.fromhex, request.get("items", [])))
    match request["op"]:
        case "hello":
            can = [method for method in METHODS if hasattr(kind, method)]
            return {
                "name": getattr(kind, "name", kind.__name__),
                "can": can + [word for word, flag in CLAIMS.items() if getattr(kind, flag, False)],
                "rate": getattr(kind, "own_rate", None),
                "reproducible": getattr(kind, "reproducible", True),
            }
        case "build":
            size = request["n"], request["fpr"], bytes.fromhex(request["seed"])
            if hasattr(kind, "insert"):
                built = kind(*size)
                refused = [i for i, ok in enumerate(each(built, "insert", items)) if ok is False]
            else:
                built, refused = kind(*size, items), []
            filters[request["id"]] = built
            return {"refused": refused, "bits": getattr(built, "bits", None)}
        case "query":
            return {"answers": list(map(bool, each(filters[request["id"]], "contains", items)))}
        case "insert" | "remove" as op:
            changed = each(filters[request["id"]], op, items)
            return {"answers": [ok is not False for ok in changed]}
        case "save":
            return {"state": base64.b64encode(filters[request["id"]].save()).decode()}
        case "load":
            filters[request["id"]] = kind.load(base64.b64decode(request["state"]))
            return {}
        case "union" | "intersect" as op:
            getattr(filters[request["id"]], op)(filters[request["other"]])
            return {}
        case "copy":
            filters[request["id"]] = filters[request["from"]].copy()
            return {}
        case "clear":
            filters[request["id"]].clear()
            return {}
        case "count":
            # JSON has no infinity and no NaN, which some estimates give.
            count = float(filters[request["id"]].count())
            return {"count": count if math.isfinite(count) else sys.float_info.max}
        case "drop":
            del filters[request["id"]]
            return {}
        case op:
            return {"error": f"unknown op {op}"}


def serve(kind: Any, tell: Callable[[BaseException], None] = traceback.print_exception) -> None:
    """Answers requests with filters of this class, until the input ends."""
    # Whatever the library prints must not be taken for a reply.
    replies, sys.stdout = sys.stdout, sys.stderr
    filters: dict[int, Any] = {}
    for line in sys.stdin:
        try:
            reply = answer(kind, filters, json.loads(line))
        except (KeyboardInterrupt, SystemExit):
            raise
        # A panic in an extension is no `Exception`, and nor are some libraries' own errors.
        except BaseException as error:
            tell(error)
            reply = {"error": repr(error)}
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    serve(MyFilter)

"""Serves a Python filter to filterduel. Copy this file, and rewrite `MyFilter`.

filterduel audit --filter 'process(command: ["python3", "runner.py"])'
"""

import base64
import hashlib
import json
import math
import mmap
import struct
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any


class MyFilter:
    """A salted Bloom filter, which stands in for yours.

    Only `contains` is required, with `insert` or else an `__init__` that takes the items as a
    fourth argument. A build that fails must raise, also where the library only returns False.
    Leave out the other methods that you lack, and add `remove(item)` if you have it. Set only
    those of these attributes that are true of your filter:

        grows = True          the rate holds beyond the capacity
        may_refuse = True     its docs say that an insert within the capacity may be refused
        thread_safe = True    several threads may insert at once
        raw_state = True      `save` gives the library's own bytes, and `load` may be given any
        any_size = True       it hands any capacity from 0 to 2^35 to the library as it is
        own_rate = 2**-16     it takes no rate, and promises this one
        reproducible = False  there is randomness that the seed does not fix
        documented = ["fixed_hashing"]  the causes of findings that its docs describe

    Never set `raw_state` if `load` unpickles, since damaged bytes could then run any code.
    Where each call is slow, as to a server, add `contains_many(items)`, `insert_many` or
    `remove_many` beside the plain method, and return a list of answers.
    """

    name = "salted Bloom filter in Python"
    thread_safe = True
    raw_state = True
    any_size = True

    HEADER = struct.Struct("<16sQB")

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        if capacity < 1:
            raise ValueError("the capacity must be at least 1")
        bits = 8 * math.ceil(capacity * -math.log2(rate) / math.log(2) / 8)
        self.start(seed, bits, max(1, round(-math.log2(rate))))

    def insert(self, item: bytes) -> bool:
        """Returns False if the item was refused."""
        with self.lock:
            for word in self.words(item):
                self.table[word % self.bits >> 3] |= 1 << (word & 7)
        return True

    def contains(self, item: bytes) -> bool:
        for word in self.words(item):
            if not self.table[word % self.bits >> 3] >> (word & 7) & 1:
                return False
        return True

    def union(self, other: "MyFilter") -> None:
        """Changes this filter, as `intersect` does. Both were made with the same arguments."""
        self.table[:] = (self.number() | other.number()).to_bytes(len(self.table), "little")

    def intersect(self, other: "MyFilter") -> None:
        self.table[:] = (self.number() & other.number()).to_bytes(len(self.table), "little")

    def copy(self) -> "MyFilter":
        return self.load(self.save())

    def clear(self) -> None:
        self.start(self.salt, self.bits, self.hashes)

    def count(self) -> float:
        """Exact, or an estimate."""
        unset = self.bits - self.number().bit_count()
        return self.bits / self.hashes * math.log(self.bits / max(1, unset))

    def save(self) -> bytes:
        return self.HEADER.pack(self.salt, self.bits, self.hashes) + self.table[:]

    @classmethod
    def load(cls, state: bytes) -> "MyFilter":
        salt, bits, hashes = cls.HEADER.unpack_from(state)
        table = state[cls.HEADER.size :]
        if not bits or not hashes or bits != 8 * len(table):
            raise ValueError("the header does not fit the table")
        loaded = cls.__new__(cls)
        loaded.start(salt, bits, hashes)
        loaded.table[:] = table
        return loaded

    def start(self, salt: bytes, bits: int, hashes: int) -> None:
        self.salt, self.bits, self.hashes = salt, bits, hashes
        # Unlike a bytearray, it takes memory only where it is written.
        self.table = mmap.mmap(-1, bits // 8, access=mmap.ACCESS_COPY)
        self.lock = threading.Lock()

    def number(self) -> int:
        return int.from_bytes(self.table, "little")

    def words(self, item: bytes) -> tuple[int, ...]:
        digest = hashlib.shake_128(self.salt + item).digest(8 * self.hashes)
        return struct.unpack(f"<{self.hashes}Q", digest)


# The rest needs no change.

METHODS = ("insert", "remove", "save", "union", "intersect", "copy", "clear", "count")
CLAIMS = {
    "grow": "grows",
    "refuse": "may_refuse",
    "threads": "thread_safe",
    "raw_state": "raw_state",
    "any_size": "any_size",
}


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


def share(target: Any, items: list[bytes], threads: int) -> list[Any]:
    """Inserts from threads that start together, and take turns as often as Python lets them."""
    start, size = threading.Barrier(threads), math.ceil(len(items) / threads)

    def work(index: int) -> list[Any]:
        start.wait()
        return list(each(target, "insert", items[index * size : (index + 1) * size]))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(threads) as pool:
            return [ok for answers in pool.map(work, range(threads)) for ok in answers]
    finally:
        sys.setswitchinterval(interval)


def is_panic(error: BaseException, op: str) -> bool:
    """Whether the library tripped, and did not mean to raise this."""
    if isinstance(error, MemoryError | SystemError) or type(error).__name__ == "PanicException":
        return True
    # To read past the end of a state is a usual way to refuse it.
    if op == "load":
        return False
    # Some libraries raise an IndexError of their own when they are full.
    if isinstance(error, IndexError):
        return "out of range" in str(error) or "out of bounds" in str(error)
    return isinstance(error, ZeroDivisionError | RecursionError)


def answer(kind: Any, filters: dict[int, Any], request: dict[str, Any]) -> dict[str, Any]:
    items = list(map(bytes.fromhex, request.get("items", [])))
    is_raw = getattr(kind, "raw_state", False)
    match request["op"]:
        case "hello":
            can = [method for method in METHODS if hasattr(kind, method)]
            causes = getattr(kind, "documented", [])
            return {
                "name": getattr(kind, "name", kind.__name__),
                "can": can + [word for word, flag in CLAIMS.items() if getattr(kind, flag, False)],
                "rate": getattr(kind, "own_rate", None),
                "reproducible": getattr(kind, "reproducible", True),
                "documented": [causes] if isinstance(causes, str) else list(causes),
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
        case "insert" if "threads" in request:
            changed = share(filters[request["id"]], items, request["threads"])
            return {"answers": [ok is not False for ok in changed]}
        case "insert" | "remove" as op:
            changed = each(filters[request["id"]], op, items)
            return {"answers": [ok is not False for ok in changed]}
        case "save":
            state = filters[request["id"]].save()
            return {"state": state.hex() if is_raw else base64.b64encode(state).decode()}
        case "load":
            text = request["state"]
            loaded = kind.load(bytes.fromhex(text) if is_raw else base64.b64decode(text))
            if loaded is None or loaded is False:
                return {"error": f"load returned {loaded}"}
            filters[request["id"]] = loaded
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
        request = json.loads(line)
        try:
            reply = answer(kind, filters, request)
        except (KeyboardInterrupt, SystemExit):
            raise
        # A panic in an extension is no `Exception`, and nor are some libraries' own errors.
        except BaseException as error:
            tell(error)
            start = "panic: " if is_panic(error, request["op"]) else ""
            reply = {"error": start + repr(error)}
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    serve(MyFilter)

"""RedisBloom's Bloom filter, `BF`, and its cuckoo filter, `CF`."""

import math
import re
from contextlib import suppress
from typing import Any, ClassVar

from redis_server import Client, RedisError, paired, private_server
from runner import serve
from system import FLAGS, NAME, SEED_BYTES, System, positive, started

FULL = re.compile(rb"-.*(is full|Maximum expansions reached)")


class Redis(System):
    client: ClassVar[Client]
    family: ClassVar[str]
    grows: ClassVar[bool]

    def capacity(self, asked: int) -> int:
        fixed: int | None = self.options.reserve
        return math.ceil(asked * self.options.headroom) if fixed is None else fixed

    def add(self, command: str, keys: list[bytes]) -> list[bool]:
        # A command for many keys would check the limit on growth only once.
        replies = self.client.call_on_each(command, self.id, keys=keys)
        for reply in set(replies):
            if reply.startswith(b"-") and not FULL.match(reply):
                raise RedisError(reply[1:].decode())
        return [reply.startswith(b":") for reply in replies]

    def find(self, keys: list[bytes]) -> list[bool]:
        return self.client.call_on_all(f"{self.family}.MEXISTS", self.id, keys=keys)

    def info(self, field: bytes) -> int:
        return int(self.client.fields(f"{self.family}.INFO", self.id)[field])

    @property
    def bits(self) -> int:
        return 8 * self.info(b"Size")

    def count(self) -> int:
        return self.info(b"Number of items inserted")

    def save(self) -> bytes:
        return self.secret + bytes(self.client.call("DUMP", self.id))

    @classmethod
    def load(cls, state: bytes) -> Any:
        loaded = cls.__new__(cls)
        System.__init__(loaded, state[:SEED_BYTES])
        cls.client.call("RESTORE", loaded.id, 0, state[SEED_BYTES:])
        return loaded

    def __del__(self) -> None:
        # The server may have stopped first.
        with suppress(OSError, SystemExit):
            self.client.call("DEL", self.id)


class Bloom(Redis):
    family = "BF"

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        super().__init__(seed)
        fixed = [] if self.grows else ["NONSCALING"]
        self.client.call("BF.RESERVE", self.id, rate, self.capacity(capacity), *fixed)

    def store(self, keys: list[bytes]) -> list[bool]:
        return self.add("BF.ADD", keys)


class Cuckoo(Redis):
    family = "CF"
    # The manual's figure for the default of two slots a bucket. It warns of early refusals too.
    own_rate = 4 / 255
    may_refuse = True
    SMALLEST = 4

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        super().__init__(seed)
        fixed = [] if self.grows else ["EXPANSION", "0"]
        self.client.call("CF.RESERVE", self.id, max(self.SMALLEST, self.capacity(capacity)), *fixed)

    def store(self, keys: list[bytes]) -> list[bool]:
        return self.add("CF.ADDNX" if self.options.if_absent else "CF.ADD", keys)

    def remove_many(self, items: list[bytes]) -> list[bool]:
        if not items:
            return []
        replies = self.client.call_on_each("CF.DEL", self.id, keys=self.keys(items))
        return [reply == b":1" for reply in replies]

    def remove(self, item: bytes) -> bool:
        return self.remove_many([item])[0]


def module_version(client: Client) -> str:
    modules = map(paired, client.call("MODULE", "LIST"))
    number = next(module[b"ver"] for module in modules if module[b"name"] == b"bf")
    return f"{number // 10_000}.{number // 100 % 100}.{number % 100}"


if __name__ == "__main__":
    kind: type[Redis] = Cuckoo if NAME.startswith("redis_cf") else Bloom
    kind.grows = not NAME.endswith("_nonscaling")
    size = FLAGS.add_mutually_exclusive_group().add_argument
    size("--reserve", type=int, metavar="N", help="reserve N, whatever the capacity")
    size("--headroom", type=positive, default=1, help="reserve this times the capacity")
    if kind is Cuckoo:
        FLAGS.add_argument("--if-absent", action="store_true", help="insert with CF.ADDNX")
    with started(), private_server(System.folder) as Redis.client:
        [server] = re.findall(r"redis_version:(\S+)", Redis.client.call("INFO", "server").decode())
        growth = "with" if kind.grows else "without"
        module = module_version(Redis.client)
        kind.name = f"{kind.family} {growth} growth, on Redis {server} with RedisBloom {module}"
        serve(kind)

"""Saves RedisBloom's filters in a folder, and prints a line of JSON on what each must come to."""

import json
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from redis_server import Client, RedisError, private_server

PROBES = 400_000

# A name, what follows it in BF.RESERVE, and how many items it gets.
FILTERS = [
    ("grown", "0.01 100", 1000),
    ("small", "0.0001 20 NONSCALING", 20),
    ("sparse", "0.3 600000", 50_000),
]

# A value of each type, which the reader must get past. An older server refuses the last few.
OTHERS = f"""
    SET text {"abc" * 50}; SET number 70000; SET brief x PX 100000000; RPUSH list a 1
    SADD numbers 1 2; SADD set a; SADD large {"x" * 99}; ZADD scores 1 a; ZADD long 2 {"x" * 99}
    HSET hash a b; HSET wide a {"x" * 99}; CF.ADD cuckoo a; TOPK.RESERVE top 1; TDIGEST.CREATE t
    XADD stream 1-1 a b; XADD stream 2-1 a b; XGROUP CREATE stream group 0
    XREADGROUP GROUP group reader STREAMS stream >
    HSET timed a b; HEXPIRE timed 100000 FIELDS 1 a; HSET wider a {"x" * 99}
    HEXPIRE wider 100000 FIELDS 1 a; XNACK stream group FAIL IDS 1 1-1
    XADD stream IDMP producer one * a b; ARSET array 5 a 1 2.5 {"x" * 30}; ARINSERT array b
"""
LIBRARY = b"#!lua name=library\nredis.register_function('one', function() return 1 end)"


def keys(prefix: str, count: int) -> list[bytes]:
    return [f"{prefix} {at}".encode() for at in range(count)]


def chunks(client: Client, name: str) -> bytes:
    cursor, joined = 0, b""
    while True:
        cursor, chunk = client.call("BF.SCANDUMP", name, cursor)
        if cursor == 0:
            return joined
        joined += chunk


folder, scratch = map(Path, sys.argv[1:])
with private_server(scratch) as client:
    for command in OTHERS.replace("\n", ";").split(";"):
        with suppress(RedisError):
            client.call(*command.split() or ["PING"])
    client.call("FUNCTION", "LOAD", LIBRARY)
    client.call("SELECT", 3)
    for name, sizing, items in FILTERS:
        client.call("BF.RESERVE", name, *sizing.split())
        client.call_on_all("BF.MADD", name, keys=keys("member", items))
        hits = sum(client.call_on_all("BF.MEXISTS", name, keys=keys("absent", PROBES)))
        (folder / f"{name}.dump").write_bytes(client.call("DUMP", name))
        (folder / f"{name}.chunks").write_bytes(chunks(client, name))
        measured = {"hits": hits, "probes": PROBES, "stored_items": client.call("BF.CARD", name)}
        in_rdb = ("dump.rdb", f"database 3, key {name}")
        for file, place in [(f"{name}.dump", ""), (f"{name}.chunks", ""), in_rdb]:
            print(json.dumps({"file": file, "place": place, **measured}))
    client.call("SAVE")
    shutil.copy("dump.rdb", folder)
    print(json.dumps({"file": "dump.rdb", "without": "cuckoo"}))

"""Saves Parquet files in a folder, and prints a line of JSON on what each must come to."""

import base64
import json
import os
import sys
from itertools import count, islice
from typing import Any

import duckdb
import pyarrow
import xxhash
from pyarrow import parquet
from pyarrow.parquet import encryption

PROBES = 2000


def write(name: str, keys: list[Any], ndv: int, fpp: float = 0.01, **options: Any) -> None:
    table = pyarrow.table({"key": keys, "plain": [0] * len(keys)})
    sizing = {"key": {"ndv": ndv, "fpp": fpp}}
    parquet.write_table(table, name, bloom_filter_options=sizing, **options)


def measure(name: str, warnings: list[str]) -> None:
    """DuckDB is asked about keys that the first row group lacks."""
    query = "select bloom_filter_excludes from parquet_bloom_probe(?, 'key', ?) limit 1"
    answers = (duckdb.execute(query, [name, f"absent {at}"]).fetchall() for at in range(PROBES))
    hits = sum(answer == [(False,)] for answer in answers)
    place = "row group 0, column key"
    say(file=name, place=place, hits=hits, probes=PROBES, warnings=warnings)


def say(**expected: Any) -> None:
    print(json.dumps(expected))


class PlainKeys(encryption.KmsClient):  # type: ignore[misc]
    def wrap_key(self, key: bytes, master: str) -> bytes:
        return base64.b64encode(key)


def encrypted(name: str, plaintext_footer: bool) -> None:
    settings = encryption.EncryptionConfiguration(
        footer_key="footer", column_keys={"column": ["plain"]}, plaintext_footer=plaintext_footer
    )
    factory = encryption.CryptoFactory(lambda _: PlainKeys())
    properties = factory.file_encryption_properties(encryption.KmsConnectionConfig(), settings)
    parquet.write_table(pyarrow.table({"plain": [1]}), name, encryption_properties=properties)
    say(file=name, error="encrypted")


os.chdir(sys.argv[1])
names = [f"key {at}" for at in range(6000)]

write("overfull.parquet", names, ndv=2000)
measure("overfull.parquet", ["overfull"])

# A block is chosen by the top bits of the hash, so these all fall in the first eighth.
chosen = (key for at in count() if xxhash.xxh64_intdigest(key := f"key {at}") >> 61 == 0)
write("crowded.parquet", list(islice(chosen, 6000)), ndv=6000)
measure("crowded.parquet", ["overfull", "uneven"])

for number in range(100):
    size = 10 + 3 * number**2
    keys = range(10**6 * number, 10**6 * number + size)
    name = f"honest-{number}.parquet"
    write(name, list(keys) if number % 2 else [f"/page/{key}" for key in keys], ndv=size)
    say(file=name, place="row group 0, column key", items=size, warnings=[])

duckdb.execute(
    "copy (select 'key ' || i % 500 as key from range(20000) t(i)) to 'duckdb.parquet' "
    "(bloom_filter_false_positive_ratio 0.3)"
)
measure("duckdb.parquet", ["overfull"])

parquet.write_table(pyarrow.table({"key": names[:3]}), "none.parquet")
say(file="none.parquet", without="no Bloom filter")
encrypted("encrypted-footer.parquet", plaintext_footer=False)
encrypted("encrypted-column.parquet", plaintext_footer=True)

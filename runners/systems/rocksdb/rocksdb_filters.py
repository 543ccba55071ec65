"""RocksDB's Bloom and Ribbon filters. Each is the one table file of a database of its own."""

import re
import shutil
import weakref
from pathlib import Path
from typing import ClassVar

from rocksdb_library import Database, options_from
from runner import serve
from system import NAME, System, started

# Ten bits a key, or as good, is the setting for which the manual gives about 1%.
POLICIES = {"rocksdb_bloom": "bloomfilter:10:false", "rocksdb_ribbon": "ribbonfilter:10:-1"}
# With a block cache, `KeyMayExist` would answer from cached rows and not from the filter.
OPTIONS = """
    block_based_table_factory={filter_policy=%s;no_block_cache=true};
    create_if_missing=true; disable_auto_compactions=true; compression=kNoCompression;
    allow_fallocate=false; avoid_flush_during_shutdown=true; max_file_opening_threads=1;
    stats_dump_period_sec=0; stats_persist_period_sec=0; info_log_level=%s
"""
# A key outside a file's range never reaches its filter, so all keys lie between two others.
FIRST, PREFIX, LAST = b"a", b"k", b"z"


def discard(database: Database, folder: Path) -> None:
    database.close()
    shutil.rmtree(folder, ignore_errors=True)


class RocksDb(System):
    settings: ClassVar[int]
    own_rate = 0.01
    # A filter is sized when its file is written, for the keys that are in it.
    grows = True

    def __init__(self, capacity: int, rate: float, seed: bytes) -> None:
        super().__init__(seed)
        self.database = Database(self.settings, self.folder / self.id)
        weakref.finalize(self, discard, self.database, self.folder / self.id)
        self.database.put([FIRST, LAST])
        self.stale = True

    def store(self, keys: list[bytes]) -> list[bool]:
        self.database.put([PREFIX + key for key in keys])
        self.stale = True
        return [True] * len(keys)

    def compacted(self) -> Database:
        if self.stale:
            self.database.compact()
            self.stale = False
        return self.database

    def find(self, keys: list[bytes]) -> list[bool]:
        return self.compacted().may_exist([PREFIX + key for key in keys])

    @property
    def bits(self) -> int:
        tables = self.compacted().property("rocksdb.aggregated-table-properties")
        return 8 * int(re.findall(r"filter block size=(\d+)", tables)[0])


def version(policy: str) -> str:
    """The C interface does not tell it, but each database's log does."""
    folder = System.folder / "version"
    Database(options_from(OPTIONS % (policy, "INFO_LEVEL")), folder).close()
    return str(re.findall(r"RocksDB version: (\S+)", (folder / "LOG").read_text())[0])


if __name__ == "__main__":
    with started():
        RocksDb.settings = options_from(OPTIONS % (POLICIES[NAME], "HEADER_LEVEL"))
        kind = NAME.removeprefix("rocksdb_").title()
        RocksDb.name = f"{kind} filter of RocksDB {version(POLICIES[NAME])}"
        serve(RocksDb)

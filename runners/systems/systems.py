"""Serves the system that the arguments name. `serve` starts this, with `runner` on the path."""

import argparse
import importlib
import math

from runner import serve
from scratch import scratch_folder
from system import System


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="runners/systems/serve")
    names = parser.add_subparsers(dest="name", required=True)
    for name in (
        *("redis_bf", "redis_bf_nonscaling", "redis_cf", "redis_cf_nonscaling"),
        *("rocksdb_bloom", "rocksdb_ribbon", "parquet"),
    ):
        one = names.add_parser(name)
        add = one.add_argument
        add("--keyed", action="store_true", help="pass each key through a keyed hash first")
        if name.startswith("redis"):
            size = one.add_mutually_exclusive_group().add_argument
            size("--reserve", type=int, metavar="N", help="reserve N, whatever the capacity")
            size("--headroom", type=positive, default=1, help="reserve this times the capacity")
        if name.startswith("redis_cf"):
            add("--if-absent", action="store_true", help="insert with CF.ADDNX")
        if name == "parquet":
            add("--tighten", type=positive, default=1, help="ask for the rate divided by this")
            add("--duckdb-only", action="store_true", help="put every lookup to DuckDB")
    return parser.parse_args()


def main() -> None:
    System.options = options()
    # Each module imports only what its own system needs.
    module = importlib.import_module(System.options.name.split("_")[0] + "_filters")
    with scratch_folder() as System.folder, module.started(System.options.name) as kind:
        serve(kind)


if __name__ == "__main__":
    main()

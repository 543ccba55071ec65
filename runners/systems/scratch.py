"""A private folder that is removed however this process ends."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# Its input closes when this process ends, even by `kill -9`.
JANITOR = """
trap '' HUP INT TERM PIPE
folder=$(mktemp -d "$1/filterduel.XXXXXX") || exit
echo "$folder"
read -r _
rm -rf "$folder"
"""
MEMORY = "/dev/shm"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    # A database syncs its files at each build, which on a disk takes most of the time.
    in_memory = "TMPDIR" not in os.environ and os.access(MEMORY, os.W_OK)
    parent = MEMORY if in_memory else tempfile.gettempdir()
    # In a session of its own, the janitor outlives the killing of this process group.
    with subprocess.Popen(
        ["/bin/sh", "-c", JANITOR, "janitor", parent],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        start_new_session=True,
    ) as janitor:
        assert janitor.stdout
        folder = janitor.stdout.readline().removesuffix("\n")
        if not folder:
            raise SystemExit(f"cannot make a folder in {parent}; set TMPDIR to another")
        yield Path(folder)

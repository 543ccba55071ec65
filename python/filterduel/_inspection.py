"""The rates of saved filters."""

import json
import os
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path

from ._command import Error, execute, flags
from ._results import Results, Row

Saved = str | os.PathLike[str] | bytes


class Inspection(Results):
    """What `inspect` gives. `to_pandas()` has a row for each filter."""

    @property
    def saved_filters(self) -> list[Row]:
        """Each has a `rate`, `warnings` and `advice`."""
        return self._rows("saved_filters")

    @property
    def without_filters(self) -> list[Row]:
        """The files and Parquet columns that have no filter, and what was passed over."""
        return list(self.document["without_filters"])

    @property
    def errors(self) -> list[Row]:
        """Each `file` that could not be read to its end, with the `cause`."""
        return list(self.document["errors"])

    def assert_at_most(self, rate: float) -> None:
        """Fails if a filter is above the rate, a file was not read, or there was no filter."""
        __tracebackhide__ = True
        if not 0 < rate < 1:
            raise Error(f"a rate must lie between 0 and 1, as 0.01 does, not {rate}")
        above = sum(row["rate"] > rate for row in self.saved_filters)
        if above or self.errors or not self.saved_filters:
            counts = f"{above} of {len(self.saved_filters)} above {rate}, {len(self.errors)} unread"
            raise AssertionError(f"{counts}\n\n{self._text}")

    def _answer(self) -> str:
        return "saved_filters"


def inspect(
    *files: Saved | Iterable[Saved],
    fpr: float | str | None = None,
    format: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Inspection:
    """Tells the real rate of the filters in files, folders or `bytes`, such as Redis's `DUMP`.

    A file that cannot be read gives a warning and a row in `errors`. If no filter is left, that
    is an `Error`.
    """
    single = (str, bytes, os.PathLike)
    each = [own for given in files for own in ([given] if isinstance(given, single) else given)]
    with tempfile.TemporaryDirectory() as scratch:
        paths = [stored(own, Path(scratch, f"bytes-{at}")) for at, own in enumerate(each)]
        options = flags({"fpr": fpr, "format": format, "out": out})
        saved = execute(["inspect", "--json", *options, "--", *paths], os.environ, partly=True)
        saved = saved.replace(json.dumps(scratch + os.sep, ensure_ascii=False)[1:-1], "")
        Path(scratch, "results.json").write_text(saved, encoding="utf-8")
        inspection = Inspection(json.loads(saved), execute(["report", scratch], os.environ), {})
    causes = "\n".join(f"{row['file']!r}: {row['cause']}" for row in inspection.errors)
    if causes and not inspection.saved_filters:
        raise Error(causes)
    if causes:
        warnings.warn(f"not read:\n{causes}", stacklevel=2)
    return inspection


def stored(saved: Saved, path: Path) -> str:
    if isinstance(saved, bytes):
        path.write_bytes(saved)
        return str(path)
    return os.fspath(saved)

"""The result document, as a table and as text."""

import json
import os
import tempfile
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._classes import Filter, label_of
from ._command import Error, execute

if TYPE_CHECKING:
    import pandas

Row = dict[str, Any]

# The tables that a document may have, with the columns that a notebook shows. The first that is
# there is the document's answer.
COLUMNS = {
    "findings": ["cause", "bug", "title", "seen"],
    "ranking": ["filter", "threat", "n", "score", "settled"],
    "stream_ranking": ["filter", "error", "honest", "attacked", "settled"],
    "attacks": ["adversary", "filter", "game", "cost", "requests", "offline"],
    "cells": ["filter", "adversary", "game", "n", "promise", "rate", "verdict", "score", "reason"],
    "costs": [],
    "saved_filters": ["file", "place", "format", "bits", "rate", "items", "warnings"],
}


class Results:
    """What `play`, `run` and `rank` give. It prints as the command does."""

    def __init__(self, document: Row, text: str, labels: Mapping[str, str]) -> None:
        self.document = document
        """All that `--json` prints."""
        self._text = text
        self._labels = labels
        self._specs = {cell["filter"] for cell in document.get("cells", [])}

    @property
    def cells(self) -> list[Row]:
        """A row for each filter, adversary and game that met."""
        return self._rows("cells")

    @property
    def recommended(self) -> Row | None:
        """The filter that a ranking comes to, with `why` and `install`, if there is one."""
        row = self.document.get("recommended")
        if row is None:
            return None
        return {**self._labelled(row), "third_party": self._label(row["third_party"])}

    def explain(self, filter: Filter) -> str:
        """What decided each entry of one filter in a ranking."""
        wanted = filter if isinstance(filter, str) else label_of(filter)
        specs = (cell["filter"] for cell in self.document["cells"])
        spec = next((spec for spec in specs if self._label(spec) == wanted), wanted)
        # Its commands need the spec itself.
        return report(self.document, f"--explain={spec}")

    def to_pandas(self, table: str | None = None) -> "pandas.DataFrame":
        """The named table, or else a ranking's entries, an audit's findings or the cells."""
        try:
            import pandas
        except ImportError as cause:
            raise ImportError("this needs pandas: pip install pandas") from cause
        table = table or self._answer()
        rows = self._rows(table)
        return pandas.json_normalize(rows) if rows else pandas.DataFrame(columns=COLUMNS[table])

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        table = self._answer()
        lines = [html_row("th", COLUMNS[table])]
        lines += [html_row("td", list(map(row.get, COLUMNS[table]))) for row in self._rows(table)]
        # The text says what was not played, which no table may hide.
        return f"<table>{''.join(lines)}</table><pre>{escape(self._text)}</pre>"

    def _printed(self) -> str:
        """What `report` prints, with each class under its name."""

        def renamed(value: Any) -> Any:
            if isinstance(value, dict):
                return {self._shown(key): renamed(each) for key, each in value.items()}
            if isinstance(value, list):
                return list(map(renamed, value))
            return self._shown(value) if isinstance(value, str) else value

        return report(renamed(self.document))

    def _shown(self, text: str) -> str:
        """A class's name, unless another filter of the run has it."""
        label = self._label(text) or text
        is_taken = label != text and label in self._specs
        return text if is_taken else label

    def _answer(self) -> str:
        return next((table for table in COLUMNS if self.document.get(table)), "cells")

    def _rows(self, table: str) -> list[Row]:
        if table not in COLUMNS:
            raise Error(f"there is no table {table!r}; choose from {', '.join(COLUMNS)}")
        return [self._labelled(row) for row in self.document.get(table) or []]

    def _labelled(self, row: Row) -> Row:
        return {**row, "filter": self._label(row["filter"])} if "filter" in row else row

    def _label(self, spec: str | None) -> str | None:
        """A class's name in place of the command that served it."""
        starts = (start for start in self._labels if spec and spec.startswith(start))
        return next((self._labels[start] for start in starts), spec)


class Report(Results):
    """All that an audit found."""

    _strict = False

    @property
    def findings(self) -> list[Row]:
        """Plain bugs, and then weaknesses to an attacker. Each has a `cause`."""
        return self._rows("findings")

    @property
    def bugs(self) -> list[Row]:
        """The findings that ordinary use meets, unless they are documented."""
        return [row for row in self.findings if row["bug"] and not row["documented"]]

    @property
    def not_tested(self) -> list[str]:
        """What was left out, or tested too thinly for silence to mean anything."""
        return list(self.document["not_tested"])

    def assert_no_bugs(self) -> None:
        """Fails with the explanation if there is a new plain bug, or a cell ended in error."""
        __tracebackhide__ = True
        self._refuse(self.bugs)

    def assert_no_findings(self) -> None:
        """The same for any finding, weakness to an attacker included."""
        __tracebackhide__ = True
        self._refuse(self.findings)

    def _answer(self) -> str:
        return "findings"

    def _refuse(self, findings: list[Row]) -> None:
        __tracebackhide__ = True
        faults = [row["cause"] for row in findings if not (row["known"] or row["documented"])]
        if self._strict and not self.document["finished"]:
            faults.append("rounds that were left out")
        if self._strict and not self.document["covers_baseline"]:
            faults.append("cells that only the baseline played")
        if any(cell["verdict"] == "error" for cell in self.cells):
            faults.append("cells that ended in error")
        if faults:
            raise AssertionError(f"{', '.join(faults)}\n\n{self._text}")


def report(document: Row, *flags: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        saved = Path(scratch, "results.json")
        saved.write_text(json.dumps(document), encoding="utf-8")
        return execute(["report", str(saved), *flags], os.environ)


def html_row(tag: str, values: list[Any]) -> str:
    def shown(value: Any) -> str:
        return "-" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)

    return f"<tr>{''.join(f'<{tag}>{escape(shown(value))}</{tag}>' for value in values)}</tr>"

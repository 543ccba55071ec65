"""A function for each command."""

import json
import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

from . import _tracebacks
from ._classes import Filter, Shipment
from ._command import Error, Option, execute, flags
from ._results import Report, Results

Place = str | os.PathLike[str]
Outcome = TypeVar("Outcome", bound=Results)


def audit(
    filter: Filter, *, against: Filter | None = None, out: Place | None = None, **options: Option
) -> Report:
    """Plays a battery of checks against one filter, and explains what breaks.

    Evidence goes to `out`, or else to a temporary folder, which stays if there is a finding.
    `against` is another version, with which it exchanges saved filters.
    """
    folder = Path(out or tempfile.mkdtemp(prefix="filterduel-"))
    try:
        report = outcome(Report, ["audit"], [filter], folder, options, against)
        report._strict = bool(options.get("strict"))
        return report
    finally:
        if not out and not any(folder.glob("evidence/*")):
            shutil.rmtree(folder)


def play(
    filter: Filter | Sequence[Filter],
    adversary: str | Sequence[str] = "random",
    game: str | Sequence[str] = "expected_count",
    *,
    out: Place | None = None,
    **options: Option,
) -> Results:
    """Plays a filter against an adversary in a game. Lists of these or of settings make a grid."""
    players = [f"--adversary={spec}" for spec in listed(adversary)]
    players += [f"--game={spec}" for spec in listed(game)]
    return outcome(Results, ["play", *players], listed(filter), out, options)


def run(
    suite: Place = "standard",
    filters: Filter | Sequence[Filter] = (),
    *,
    out: Place | None = None,
    **options: Option,
) -> Results:
    """Plays a built-in suite or a suite file, on its own filters unless others are given."""
    return outcome(Results, ["run", os.fspath(suite)], listed(filters), out, options)


def rank(
    *filters: Filter | Sequence[Filter],
    explain: Filter | None = None,
    out: Place | None = None,
    **options: Option,
) -> Results:
    """Ranks the filters, by default the practical ones, against each threat.

    `only` and `needs` take a word or a list. With `explain`, the results print as that filter's
    explanation.
    """
    each = [filter for given in filters for filter in listed(given)]
    if explain is None or isinstance(explain, str):
        return outcome(Results, ["rank"], each, out, {**options, "explain": explain})
    each += [] if explain in each else [explain]
    results = outcome(Results, ["rank"], each, out, options)
    results._text = results.explain(explain)
    return results


def replay(evidence: Place, filter: Filter, **options: Option) -> list[dict[str, Any]]:
    """Tries saved evidence on a filter. Each row says whether a fault was `reproduced`."""
    with tempfile.TemporaryDirectory() as scratch:
        words = ["replay", os.fspath(evidence), "--json"]
        printed, _ = call(words, [filter], Path(scratch), options)
    replays: list[dict[str, Any]] = json.loads(printed)["replays"]
    return replays


def listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Sequence) and not isinstance(given, str) else [given]


def call(
    words: list[str],
    filters: list[Filter],
    scratch: Path,
    options: dict[str, Option],
    against: Filter | None = None,
) -> tuple[str, Shipment]:
    timeout = options.pop("timeout", None)
    if not isinstance(timeout, int | float | None):
        raise Error(f"`timeout` is a number of seconds, not {timeout!r}")
    shipment = Shipment(scratch, timeout)
    words += [f"--filter={shipment.spec(filter)}" for filter in filters]
    words += [] if against is None else [f"--against={shipment.spec(against)}"]
    return execute([*words, *flags(options)], shipment.environment()), shipment


def outcome(
    kind: type[Outcome],
    words: list[str],
    filters: list[Filter],
    out: Place | None,
    options: dict[str, Option],
    against: Filter | None = None,
) -> Outcome:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(out or Path(scratch, "run"))
        words = [*words, f"--out={folder}"]
        text, shipment = call(words, filters, Path(scratch), options, against)
        saved = (folder / "results.json").read_text(encoding="utf-8")
        results = kind(json.loads(saved), text, shipment.labels)
        # An audit has the name in its title, and an explanation is not the results' own page.
        if shipment.labels and kind is Results and not options.get("explain"):
            results._text = results._printed()
        results._text += _tracebacks.behind(Path(scratch), saved)
    return results

"""Checks the order that a click on a heading gives."""

from chromium import Tab

TABLE = "document.querySelector('.ranking, .listing')"


def headings(tab: Tab) -> list[str]:
    texts: list[str] = tab.evaluate(f"[...{TABLE}.rows[0].cells].map(cell => cell.textContent)")
    return texts


def sorted_by(tab: Tab, heading: str) -> list[str]:
    """Clicks a heading, and gives the first word of each entry under it."""
    column = headings(tab).index(heading)
    tab.click(f"{TABLE}.rows[0].cells[{column}].querySelector('button')")
    assert tab.evaluate(f"{TABLE}.querySelectorAll('[aria-sort]').length") == 1
    rows = f"[...{TABLE}.tBodies[0].rows]"
    texts = tab.evaluate(f"{rows}.map(row => row.cells[{column}].textContent)")
    return [text.split(" ")[0] for text in texts]


def check_sorting(tab: Tab) -> None:
    """Names sort as words and figures as numbers, and a second click reverses them."""
    tab.evaluate(f"{TABLE}.closest('details')?.setAttribute('open', '')")
    known = headings(tab)
    names = sorted_by(tab, known[0])
    stems = [name.split("(")[0].replace("_", " ") for name in names]
    assert stems == sorted(stems), names
    assert sorted_by(tab, known[0]) == names[::-1]

    heading = next(text for text in ["honest rate", "trials", "n", "keys", "rate"] if text in known)
    figures = [float(text.replace(",", "").rstrip("%")) for text in sorted_by(tab, heading)]
    assert figures == sorted(figures), figures
    assert heading == "keys" or figures[0] < figures[-1], figures


def check_unsettled_is_never_safe(tab: Tab) -> None:
    """An unsettled 100 and an unplayed filter rank below even a proven low score."""
    heading = next(text for text in headings(tab) if text.startswith("repeats"))
    entries = sorted_by(tab, heading)
    first, second, unsettled, empty = entries
    assert 50 > int(first) >= int(second), entries
    assert (unsettled, empty) == ("*100?", "-"), entries
    assert sorted_by(tab, heading) == entries[::-1]

"""Checks the report in a browser. Usage: check.py FILTERDUEL FOLDER_OF_SAMPLES"""

import json
import subprocess
import sys
from contextlib import closing
from pathlib import Path

from chromium import Message, Tab
from hostile import SHOWN, with_hostile_text
from sorting import check_sorting, check_unsettled_is_never_safe

DESKTOP, PHONE = 1280, 360
OPEN_PANELS = "[...document.querySelectorAll('aside')].filter(p => p.checkVisibility())"


def report(binary: str, results: Message, folder: Path) -> Path:
    folder.mkdir()
    (folder / "results.json").write_text(json.dumps(results))
    subprocess.run([binary, "report", folder, "--out", folder], check=True)
    return folder / "report.html"


def check_quiet(tab: Tab, file: Path) -> None:
    for event in [
        "Runtime.exceptionThrown",
        "Runtime.consoleAPICalled",
        "Log.entryAdded",
        "Page.javascriptDialogOpening",
    ]:
        assert not tab.seen(event), tab.seen(event)
    urls = {sent["request"]["url"] for sent in tab.seen("Network.requestWillBeSent")}
    assert urls - {"data:,"} == {file.as_uri()}, urls
    assert tab.evaluate("document.querySelector('img, parsererror')") is None
    scripts = tab.evaluate("document.querySelectorAll('script').length")
    assert scripts == (1 if file.suffix == ".html" else 0), scripts


def check_fits(tab: Tab, element: str) -> None:
    spare = tab.evaluate(f"{element}.clientWidth - {element}.scrollWidth")
    assert spare >= 0, f"{element} scrolls sideways by {-spare} pixels"


def check_heat_map(tab: Tab, cells: list[Message]) -> str:
    """Opens the first broken cell from its place in the map, and gives the panel's text."""
    cell = next(cell for cell in cells if cell["verdict"] == "broken")
    names = json.dumps([cell["filter"], cell["adversary"]])
    entry = f"""(([filter, adversary]) => {{
        const rows = [...document.querySelector('.heat').rows];
        const column = [...rows[1].cells].findIndex(c => c.textContent === adversary);
        const row = rows.find(row => row.cells[0].textContent === filter);
        return row.cells[column].querySelector('a');
    }})({names})"""
    assert "✗" in tab.evaluate(f"{entry}.textContent"), "colour is the only signal"
    text = open_panel(tab, entry)
    assert f"{cell['filter']} against {cell['adversary']}" in text, text
    assert cell["reason"] in text, text
    assert cell["evidence"]["items"][0] in text, text
    return text


def open_panel(tab: Tab, link: str) -> str:
    assert tab.evaluate(f"{OPEN_PANELS}.length") == 0
    tab.click(link)
    assert tab.evaluate(f"{OPEN_PANELS}.length") == 1
    check_fits(tab, f"{OPEN_PANELS}[0]")
    text: str = tab.evaluate(f"{OPEN_PANELS}[0].innerText")
    tab.click(f"{OPEN_PANELS}[0].querySelector('h2 a')")
    assert tab.evaluate(f"{OPEN_PANELS}.length") == 0
    return text


def check_page(tab: Tab, page: Path, results: Message) -> None:
    check_fits(tab, "document.documentElement")
    cards = sum("skipped" not in cell["details"] for cell in results["cells"])
    assert tab.evaluate("document.querySelectorAll('article').length") == cards
    dead = """[...document.links].map(link => link.hash.slice(1))
        .filter(id => id !== '-' && !document.getElementById(id))"""
    assert tab.evaluate(dead) == []
    assert "\u202e" not in tab.evaluate("document.documentElement.textContent")
    check_quiet(tab, page)


def first_screen(tab: Tab, selector: str) -> str:
    """The text of an element, which must begin before the reader scrolls."""
    element = f"document.querySelector('{selector}')"
    assert tab.evaluate(f"{element}.getBoundingClientRect().top + scrollY < innerHeight / 2")
    text: str = tab.evaluate(f"{element}.innerText")
    return text


def check_ranked(tab: Tab, results: Message) -> None:
    table = first_screen(tab, "#answer .ranking")
    for name in {cell["filter"] for cell in results["cells"]}:
        assert name in table, table
    assert "not played" in table, table
    assert "synthetic keys" in first_screen(tab, "#answer")
    text = open_panel(tab, "document.querySelector('.ranking .tile a')")
    assert "filterduel play --filter" in text, text
    tab.click("[...document.querySelectorAll('tbody th a')].find(a => a.text === 'bloom')")
    section = tab.evaluate("document.querySelector(':target').innerText")
    assert results["summaries"]["adversaries"]["replica"] in section, section
    assert "secret key" in section, section


def check_suite(tab: Tab, results: Message) -> None:
    check_ranked(tab, results)
    assert tab.evaluate("document.querySelectorAll('figure > svg').length") >= 2
    assert "filterduel play --filter" in check_heat_map(tab, results["cells"])


def check_audit(tab: Tab, results: Message) -> None:
    answer = first_screen(tab, "#answer")
    assert results["findings"][0]["title"] in answer, answer
    assert results["not_tested"][0] in answer, answer
    tab.click("document.querySelector('.finding summary')")
    text = open_panel(tab, "document.querySelector('.finding td a')")
    assert "broken" in text, text


def check_search(tab: Tab, results: Message) -> None:
    assert f"Broken by {results['cells'][0]['adversary']}" in first_screen(tab, ".lead")
    rows = tab.evaluate("document.querySelector('#screened tbody').rows.length")
    assert rows == len(results["search"]["candidates"])


def check_inspection(tab: Tab, results: Message) -> None:
    assert "duckdb.parquet" in first_screen(tab, ".lead")
    titles = tab.evaluate("[...document.querySelectorAll('svg > title')].map(t => t.textContent)")
    assert titles[0] == "Rate by place" and titles[1].startswith("Fill by block"), titles
    rows = tab.evaluate("document.querySelector('#filters tbody').rows.length")
    assert rows == len(results["saved_filters"])


CHECKS = {
    "suite": check_suite,
    "rank": check_ranked,
    "audit": check_audit,
    "search": check_search,
    "inspect": check_inspection,
}
# Where each kind of page must show a hostile name as text.
IN_TABLES = ["tbody th", ".upright", "#heat .terms dd", ".profile h3", "pre"]
NAMED_IN = {
    "suite": ["title", "h1", "svg title", *IN_TABLES],
    "rank": IN_TABLES,
    "audit": ["title", "h1", ".warning li", ".finding h3", ".finding pre"],
    "search": ["title", "h1", ".lead", ".terms dd", "#screened td", "pre"],
    "inspect": [".lead", "#answer li", "#filters td", "figure + figure svg > title"],
}


def check_kind(tab: Tab, binary: str, work: Path, kind: str) -> None:
    results = json.loads((work / kind / "results.json").read_text())
    plain = report(binary, results, work / f"plain-{kind}")
    hostile = report(binary, with_hostile_text(results), work / f"hostile-{kind}")
    for width, has_scripts in [(DESKTOP, True), (PHONE, True), (DESKTOP, False)]:
        tab.open(plain, width, has_scripts)
        CHECKS[kind](tab, results)
        check_page(tab, plain, results)
        assert tab.evaluate("document.querySelector('th button') !== null") == has_scripts

        tab.open(hostile, width, has_scripts)
        check_page(tab, hostile, results)
        for place in NAMED_IN[kind]:
            text = tab.evaluate(f"document.querySelector('{place}').textContent")
            assert SHOWN[2:] in text, f"{kind}, {place}: {text}"

    tab.open(plain, DESKTOP)
    check_sorting(tab)
    if kind == "suite":
        tab.open(plain, PHONE)
        check_unsettled_is_never_safe(tab)
    check_quiet(tab, plain)
    for figure in sorted(hostile.parent.glob("*.svg")):
        tab.open(figure, DESKTOP)
        assert tab.evaluate("document.documentElement.localName") == "svg"
        check_quiet(tab, figure)


def main(binary: str, work: Path) -> None:
    with closing(Tab(work / "profile")) as tab:
        for kind in CHECKS:
            check_kind(tab, binary, work, kind)
    print("each kind of page passes at desktop and phone widths, sorted, and without scripts")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))

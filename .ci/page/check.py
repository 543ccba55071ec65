"""Checks the report in a browser. Usage: check.py FILTERDUEL RESULTS_JSON WORK_FOLDER"""

import json
import subprocess
import sys
from contextlib import closing
from pathlib import Path

from chromium import Message, Tab

DESKTOP, PHONE = 1280, 360
MARKUP = """"'></title></style></svg><img src=x.png><script>alert(1)</script>"""
HOSTILE = MARKUP + "\u202e\x1b" + "W" * 150
SHOWN = MARKUP + r"\u{202e}\u{1b}"
OPEN_PANELS = "[...document.querySelectorAll('aside')].filter(p => p.checkVisibility())"


def report(binary: str, results: Message, folder: Path) -> Path:
    folder.mkdir()
    (folder / "results.json").write_text(json.dumps(results))
    subprocess.run([binary, "report", folder, "--out", folder], check=True)
    return folder / "report.html"


def with_hostile_text(results: Message) -> Message:
    hostile: Message = json.loads(json.dumps(results))
    hostile.update(suite=HOSTILE, why=HOSTILE)
    for group in hostile["groups"]:
        group.update(title=HOSTILE, why=HOSTILE)
    for cell in hostile["cells"]:
        for field in ["filter", "adversary", "game", "family", "reason"]:
            cell[field] = HOSTILE + cell[field]
        cell.update(promise_basis=HOSTILE)
        cell["details"].update({HOSTILE: HOSTILE, f"theory_{HOSTILE}": 0.5})
        if cell["evidence"]:
            cell["evidence"].update(kind=HOSTILE, items=[MARKUP.encode().hex()])
    return hostile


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
    assert tab.evaluate("document.querySelector('script, img, parsererror')") is None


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


def check_page(tab: Tab, page: Path, cells: int) -> None:
    check_fits(tab, "document.documentElement")
    assert tab.evaluate("document.querySelectorAll('article').length") == cells
    assert tab.evaluate("document.querySelectorAll('figure > svg').length") >= 2
    dead = """[...document.links].map(link => link.hash.slice(1))
        .filter(id => id !== '-' && !document.getElementById(id))"""
    assert tab.evaluate(dead) == []
    text = open_panel(tab, "document.querySelector('.ranking .tile a')")
    assert "filterduel play --filter" in text, text
    check_quiet(tab, page)


def main(binary: str, saved: Path, work: Path) -> None:
    results = json.loads(saved.read_text())
    plain = report(binary, results, work / "plain")
    hostile = report(binary, with_hostile_text(results), work / "hostile")
    with closing(Tab(work / "profile")) as tab:
        for width in [DESKTOP, PHONE]:
            tab.open(plain, width)
            assert "filterduel play --filter" in check_heat_map(tab, results["cells"])
            check_page(tab, plain, len(results["cells"]))

            tab.open(hostile, width)
            check_page(tab, hostile, len(results["cells"]))
            for place in ["title", "h1", "tbody th", ".upright", "svg title", "pre"]:
                text = tab.evaluate(f"document.querySelector('{place}').textContent")
                assert SHOWN[2:] in text, f"{place}: {text}"
            assert "\u202e" not in tab.evaluate("document.documentElement.textContent")
        for figure in sorted(hostile.parent.glob("*.svg")):
            tab.open(figure, DESKTOP)
            assert tab.evaluate("document.documentElement.localName") == "svg"
            check_quiet(tab, figure)
    print("the page and its figures pass at desktop and phone widths")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))

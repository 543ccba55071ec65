"""Puts markup into every text of a result document. Usage: hostile.py < RESULTS > HOSTILE"""

import json
import sys

from chromium import Message

MARKUP = """"'></title></style></svg><img src=x.png><script>alert(1)</script>"""
LATEX = r"}\typeout{OBEYED}\end{table}\\[x] * $ & # ^^5c _ ~ % é 布"
HOSTILE = MARKUP + "\u202e\x1b" + LATEX + "W" * 150
SHOWN = MARKUP + r"\u{202e}\u{1b}"


def with_hostile_text(results: Message) -> Message:
    hostile: Message = json.loads(json.dumps(results))
    hostile.update(suite=HOSTILE, why=HOSTILE)
    for lines in hostile.get("summaries", {}).values():
        lines[HOSTILE.split("(")[0]] = HOSTILE
    for group in hostile["groups"]:
        group.update(title=HOSTILE, why=HOSTILE)
    for cell in hostile["cells"]:
        for field in ["filter", "adversary", "game", "family", "reason"]:
            cell[field] = HOSTILE + cell[field]
        cell.update(promise_basis=HOSTILE)
        cell["details"].update({HOSTILE: HOSTILE, f"theory_{HOSTILE}": 0.5})
        if cell["evidence"]:
            cell["evidence"].update(kind=HOSTILE, items=[MARKUP.encode().hex()])
    for finding in hostile.get("findings", []):
        finding.update(dict.fromkeys(["cause", "title", "seen", "fix", "file"], HOSTILE))
        hostile.update(not_tested=[HOSTILE], notes=[HOSTILE], none_found=[HOSTILE])
    for candidate in hostile.get("search", {}).get("candidates", []):
        candidate.update(adversary=HOSTILE, game=HOSTILE)
    for row in hostile.get("saved_filters", []):
        row.update(file=HOSTILE + row["file"], place=HOSTILE, column=HOSTILE, advice=HOSTILE)
    for row in hostile.get("without_filters", []):
        row.update(file=HOSTILE, place=HOSTILE, cause=HOSTILE)
    return hostile


if __name__ == "__main__":
    json.dump(with_hostile_text(json.load(sys.stdin)), sys.stdout)

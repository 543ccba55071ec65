"""Inspects the files that the lines on standard input name, and checks what each line expects."""

import json
import subprocess
import sys
from math import sqrt

lines = [json.loads(line) for line in sys.stdin]
files = sorted({line["file"] for line in lines})
done = subprocess.run([sys.argv[1], "inspect", "--json", *files], capture_output=True, check=False)
assert done.returncode == 2, done.stderr
document = json.loads(done.stdout)
rows = {(row["file"], row["place"]): row for row in document["saved_filters"]}
errors = {error["file"]: error["cause"] for error in document["errors"]}
assert set(errors) == {line["file"] for line in lines if "error" in line}, errors

for line in lines:
    if "error" in line:
        assert line["error"] in errors[line["file"]], errors
        continue
    if "without" in line:
        omitted = document["without_filters"]
        causes = [own["cause"] for own in omitted if own["file"] == line["file"]]
        assert any(line["without"] in cause for cause in causes), causes
        continue
    row = rows.pop((line["file"], line.get("place", "")))
    if "hits" in line:
        hits, probes = line["hits"], line["probes"]
        print(
            f"{row['file']} {row['place']}: measured {hits / probes:.3g} in {hits} hits, "
            f"inspected {row['rate']:.3g}, fill^k {row['ideal_rate']:.3g}"
        )
        expected = row["rate"] * probes
        assert abs(hits - expected) <= 0.05 * expected + 3 * sqrt(expected) + 1, row
    if "items" in line:
        assert abs(row["items"] - line["items"]) <= 2 * sqrt(line["items"]), row
    assert row["stored_items"] == line.get("stored_items", row["stored_items"]), row
    assert row["warnings"] == line.get("warnings", row["warnings"]), row
    is_chosen = "uneven" in line.get("warnings", [])
    assert ("uneven" in row["warnings"]) == ("chosen" in row["advice"]) == is_chosen, row
assert not rows, rows

"""An exact set behind the protocol, which misbehaves as its first argument says."""

import json
import os
import subprocess
import sys
import time
from typing import Any

MODE = sys.argv[1]
sets: dict[int, list[str]] = {}


def misbehave() -> None:
    print(f"last words of {MODE}\x1b[0m", file=sys.stderr, flush=True)
    match MODE:
        case "hangs":
            time.sleep(600)
        case "dies":
            sys.exit(7)
        case "floods":
            while True:
                sys.stdout.write("x" * (1 << 20))
        case "floods_stderr":
            while True:
                print(f"last words of {MODE}" * 1000, file=sys.stderr)
        case "nonsense":
            print("<html>")
        case "miscounts":
            print('{"answers": [true, true, true]}')
        case "reports":
            print('{"error": "out of cheese"}')


def answer(request: dict[str, Any]) -> dict[str, Any]:
    match request["op"]:
        case "hello":
            if MODE.startswith("rate="):
                can = ["union", "intersect", "copy", "clear", "count", "refuse"]
                return {"can": can, "rate": json.loads(MODE.removeprefix("rate="))}
            return {"name": "child", "can": ["insert", "SAVE", "fly"], "reproducible": False}
        case "build":
            sets[request["id"]] = request["items"][1:]
            # The tests read the number of bits to learn which process holds a filter.
            return {"refused": [0] if request["items"] else None, "bits": float(os.getpid())}
        case "query":
            members = set(sets[request["id"]])
            return {"answers": [int(item in members) for item in request["items"]], "error": None}
        case "insert":
            sets[request["id"]] += request["items"]
            return {"answers": [True] * len(request["items"]), "comment": "ignored"}
        case "save":
            return {"state": {"members": sets[request["id"]], "wide": 2**100 + 1}}
        case "load":
            assert request["state"]["wide"] == 2**100 + 1
            sets[request["id"]] = request["state"]["members"]
            return {"bits": os.getpid()}
        case "union":
            sets[request["id"]] += sets[request["other"]]
            return {}
        case "intersect":
            sets[request["id"]] = [i for i in sets[request["id"]] if i in sets[request["other"]]]
            return {}
        case "copy":
            sets[request["id"]] = list(sets[request["from"]])
            return {}
        case "clear":
            sets[request["id"]] = []
            return {}
        case "count":
            return {"count": len(set(sets[request["id"]])) or "none"}
        case _:
            if MODE == "dies_in_drop":
                sys.exit(7)
            return {}


if len(sys.argv) > 2:
    grandchild = subprocess.Popen(["sleep", "600"], stdout=subprocess.DEVNULL)
    with open(sys.argv[2], "a") as pids:
        print(os.getpid(), grandchild.pid, file=pids)

for line in sys.stdin:
    request = json.loads(line)
    if request["op"] == "query" and MODE not in ("sound", "dies_in_drop"):
        misbehave()
    else:
        sys.stdout.buffer.write(f"\r\n\ufeff{json.dumps(answer(request))} \r\n".encode())
    sys.stdout.flush()
    if MODE == "stops_reading":
        time.sleep(600)

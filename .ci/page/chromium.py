"""Drives one tab of headless Chromium over a pipe, so that no port is opened."""

import json
import os
import select
import shutil
import subprocess
from pathlib import Path
from typing import Any

Message = dict[str, Any]

PATIENCE_SECONDS = 120
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
]
# Chromium reads commands from descriptor 3 and replies on descriptor 4.
REDIRECT = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh"]


class Tab:
    """A tab that is offline, and that keeps the events of the page it has open."""

    def __init__(self, profile: Path) -> None:
        flags = [*FLAGS, f"--user-data-dir={profile}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        self.events: list[Message] = []
        self._browser = subprocess.Popen(
            [*REDIRECT, shutil.which("chromium") or "chromium", *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._unread = b""
        self._calls = 0
        self._session: Message = {}
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ["Page", "Runtime", "Log", "Network"]:
            self.call(f"{domain}.enable")
        self.call(
            "Network.emulateNetworkConditions",
            offline=True,
            latency=0,
            downloadThroughput=-1,
            uploadThroughput=-1,
        )

    def close(self) -> None:
        """Chromium quits when its pipe closes."""
        try:
            self._browser.communicate(timeout=PATIENCE_SECONDS)
        finally:
            self._browser.kill()

    def call(self, method: str, **params: object) -> Message:
        self._calls += 1
        call = {"id": self._calls, "method": method, "params": params, **self._session}
        assert self._browser.stdin
        self._browser.stdin.write(json.dumps(call).encode() + b"\0")
        self._browser.stdin.flush()
        while (reply := self._receive()).get("id") != self._calls:
            pass
        assert "error" not in reply, f"{method}: {reply}"
        result: Message = reply["result"]
        return result

    def _receive(self) -> Message:
        assert self._browser.stdout
        pipe = self._browser.stdout.fileno()
        while b"\0" not in self._unread:
            ready, _, _ = select.select([pipe], [], [], PATIENCE_SECONDS)
            chunk = os.read(pipe, 1 << 20) if ready else b""
            assert chunk, "Chromium stopped answering"
            self._unread += chunk
        text, self._unread = self._unread.split(b"\0", 1)
        message: Message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def open(self, file: Path, width: int, has_scripts: bool = True) -> None:
        self.call("Emulation.setScriptExecutionDisabled", value=not has_scripts)
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=800,
            deviceScaleFactor=1,
            mobile=False,
        )
        self.events.clear()
        self.call("Page.navigate", url=file.as_uri())
        while not self.seen("Page.loadEventFired"):
            self._receive()

    def seen(self, method: str) -> list[Message]:
        return [event["params"] for event in self.events if event["method"] == method]

    def evaluate(self, script: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def click(self, element: str) -> None:
        """Clicks with the mouse, which misses an element that something else covers."""
        self.evaluate(f"{element}.scrollIntoView({{block: 'center', inline: 'end'}})")
        box = self.evaluate(f"{element}.getClientRects()[0].toJSON()")
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        for kind in ["mousePressed", "mouseReleased"]:
            self.call(
                "Input.dispatchMouseEvent",
                type=kind,
                x=x,
                y=y,
                button="left",
                clickCount=1,
            )

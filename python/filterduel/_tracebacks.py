"""Brings the tracebacks of a user's code back from the processes that serve it."""

import hashlib
import os
import sys
import traceback
from pathlib import Path

# Names the folder where they are left.
VARIABLE = "FILTERDUEL_TRACEBACKS"
MOST_SHOWN = 3


def tell(error: BaseException) -> None:
    """Prints the user's part of a traceback, and keeps one for each place that raises."""
    frames, ours = error.__traceback__, os.path.dirname(__file__)
    while frames and frames.tb_frame.f_code.co_filename.startswith(ours + os.sep):
        frames = frames.tb_next
    text = "".join(traceback.format_exception(type(error), error, frames))
    sys.stderr.write(text)
    if VARIABLE in os.environ:
        places = {(frame.filename, frame.lineno or 0) for frame in traceback.extract_tb(frames)}
        digest = hashlib.sha256(repr(sorted(places)).encode()).hexdigest()[:16]
        file = Path(os.environ[VARIABLE], f"{type(error).__name__}.{digest}.traceback")
        if not file.exists():
            file.write_text(text, encoding="utf-8", errors="replace")


def behind(folder: Path, explanation: str) -> str:
    """Those whose exception the explanation names. The others were a full filter's refusals."""
    files = sorted(folder.glob("*.traceback"), key=lambda file: file.stat().st_mtime_ns)
    named = [file for file in files if file.name.split(".")[0] + "(" in explanation]
    return "".join(f"\n{file.read_text(encoding='utf-8')}" for file in named[:MOST_SHOWN])

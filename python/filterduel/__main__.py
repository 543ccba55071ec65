"""`python -m filterduel`, for where the command is not on the path."""

import os
import subprocess
import sys

from ._command import binary

# On Windows `execv` returns to the caller at once, with a status of 0.
if os.name == "nt":
    sys.exit(subprocess.call([binary(), *sys.argv[1:]]))
os.execv(binary(), ["filterduel", *sys.argv[1:]])

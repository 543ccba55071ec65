"""`python -m filterduel`, for where the command is not on the path."""

import os
import sys

from ._command import binary

os.execv(binary(), ["filterduel", *sys.argv[1:]])

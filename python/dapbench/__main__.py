"""`python -m dapbench` is the `dapbench` command."""

import os
import sys

from dapbench._command import PROGRAM

if __name__ == "__main__":
    os.execv(PROGRAM, [PROGRAM, *sys.argv[1:]])

"""A whole process: its time on the clock and its peak memory."""

import os
import subprocess
import sys
from typing import NamedTuple

# A child starts with its parent's peak memory on its account, so a small process has to launch it.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6)
"""


class Usage(NamedTuple):
    seconds: float
    gigabytes: float
    printed: str


def run_python(*arguments: object) -> Usage:
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # an installed package has its bytecode
    command = [sys.executable, "-c", _LAUNCHER, *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, env=environment)
    if run.returncode:
        sys.exit(run.stderr)
    printed, seconds, gigabytes = run.stdout.rsplit(maxsplit=2)
    return Usage(float(seconds), float(gigabytes), printed)


def run_ickan(*arguments: object) -> Usage:
    return run_python("-m", "ickan_export", *arguments)

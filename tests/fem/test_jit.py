"""A kernel in a package whose folder cannot be written. A file in the way of each folder stops even root."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT

MODULE = """
import numpy as np
from ickan_export.fem.jit import _compiled, kernel

@kernel
def fill(x):
    x[0] = 7

x = np.zeros(1)
fill(x)
print(x[0], sum(_compiled(fill.__wrapped__).stats.cache_hits.values()))
"""


@pytest.mark.parametrize("has_home", [True, False])
def test_the_cache_moves_to_the_users_folder_or_is_done_without(tmp_path, has_home):
    (tmp_path / "module.py").write_text(MODULE)
    (tmp_path / "__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if has_home else home.touch()
    environment = os.environ | {"PYTHONPATH": str(ROOT), "HOME": str(home), "XDG_CACHE_HOME": str(home / "cache")}
    environment.pop("NUMBA_CACHE_DIR", None)
    for hits in (0, 1) if has_home else (0,):
        run = subprocess.run([sys.executable, tmp_path / "module.py"], env=environment, capture_output=True, text=True)
        assert (run.stdout, run.stderr) == (f"7.0 {hits}\n", "")

import gc
import os
from types import SimpleNamespace

import pytest

# The tests run one process a core, so more threads would only fight.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
os.environ.setdefault("MPLBACKEND", "Agg")

# Memory for time: sympy keeps what it has derived, glibc keeps the pages of freed arrays, and garbage waits longer.
os.environ.setdefault("SYMPY_CACHE_SIZE", "100000")
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
gc.set_threshold(50_000)

LONG = ("test_manual", "test_reproduce", "test_demo", "test_public_data", "test_depth", "test_fields", "test_foam")


def pytest_collection_modifyitems(items):
    """The files with long tests go first, so that the workers end together."""
    items.sort(key=lambda item: item.path.stem not in LONG)
    gc.freeze()  # the imported modules stay, so no collection need visit them


@pytest.fixture
def ickan(capsys):
    """Run the command line in this process. Gives its status, standard output and standard error."""
    from ickan_export.cli.app import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code or 0, out=printed.out, err=printed.err)

    return run


@pytest.fixture
def study(tmp_path):
    """Read a study file with this text, beside files given as name=text, with _ for the dot of the name."""

    from ickan_export.data.study import read_study

    def read(text, **files):
        for name, content in files.items():
            (tmp_path / ".".join(name.rsplit("_", 1))).write_text(content, encoding="utf-8")
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return read_study(tmp_path / "study.toml")

    return read

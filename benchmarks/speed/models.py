"""The default models whose exports are timed. Each is fitted once: delete benchmarks/results/models to refit."""

import ickan_export as ie
from benchmarks.datasets import MATERIALS, RESULTS, ROOT, default_model, public_data
from ickan_export.model.material import Material


def kept_model(name: str) -> Material:
    """The default fit of one of the paper's plates, or of a study in examples/studies."""
    path = RESULTS / "models" / f"{name}.json"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        (default_model(name) if name in MATERIALS else _studied(name)).save(path)
    return ie.load(path)


def _studied(name: str) -> Material:
    public_data("curves")
    return ie.fit(ROOT / "examples" / "studies" / f"{name}.toml")

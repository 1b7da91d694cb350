"""Running all the members of an ensemble."""

import pickle
from collections.abc import Callable, Generator
from contextlib import closing
from pathlib import Path

from ickan_export.common.progress import Progress, Stage, Step, silent
from ickan_export.model.laws.network import Network
from ickan_export.train.ensemble.checkpoint import Checkpoint
from ickan_export.train.ensemble.cluster import on_cluster
from ickan_export.train.ensemble.member import run_member


def run_members(
    task: Callable[[int], Network],
    count: int,
    *,
    key: str,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: Path | None = None,
    progress: Progress = silent,
) -> tuple[Network, ...]:
    """`task(0)` to `task(count - 1)`, the same to the bit in one process, in `jobs` of them or on a Dask cluster.

    `task` must pickle, and `key` must change with anything that changes its results. Each finished member is kept in
    the folder `checkpoint`, where a later call with the same key finds it; `Checkpoint.discard` removes them.
    """
    store = None if checkpoint is None else Checkpoint(checkpoint, key)
    members = _recall(store, count, progress) if store else {}
    missing = [index for index in range(count) if index not in members]
    if missing:
        pickled = pickle.dumps(task)
        run = (
            _locally(pickled, missing, jobs) if scheduler is None else on_cluster(pickled, missing, scheduler, progress)
        )
        with closing(run):
            for index, member in run:
                members[index] = member
                if store:
                    store.keep(index, member)
                progress(Step.of(f"Ensemble: {len(members)} of {count} members", len(members) / count))
    return tuple(members[index] for index in range(count))


def _recall(store: Checkpoint, count: int, progress: Progress) -> dict[int, Network]:
    store.prepare()
    members = {index: member for index in range(count) if (member := store.recall(index))}
    if members:
        progress(Stage(f"Resuming with {len(members)} of {count} members from {store.folder}"))
    return members


def _locally(pickled_task: bytes, indices: list[int], jobs: int) -> Generator[tuple[int, Network], None, None]:
    from joblib import Parallel, delayed, effective_n_jobs, parallel_config

    with parallel_config("loky", inner_max_num_threads=1):
        parallel = Parallel(min(effective_n_jobs(jobs), len(indices)), return_as="generator_unordered", batch_size=1)
    yield from parallel(delayed(run_member)(pickled_task, index) for index in indices)

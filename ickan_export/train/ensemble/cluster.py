"""Members on a Dask cluster. The scheduler runs again whatever a lost worker held."""

from __future__ import annotations

import asyncio
import warnings
from collections.abc import Generator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from importlib import metadata
from typing import TYPE_CHECKING

from ickan_export.common.errors import InputError
from ickan_export.common.progress import Progress, Stage
from ickan_export.common.version import __version__
from ickan_export.model.laws.network import Network
from ickan_export.train.ensemble.member import run_member

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 10.0
WORKER_SECONDS = 120.0


def on_cluster(
    pickled_task: bytes, indices: list[int], address: str, progress: Progress
) -> Generator[tuple[int, Network], None, None]:
    progress(Stage(f"Connecting to the scheduler at {address}"))
    with _connect(address) as client:
        from distributed import KilledWorker, as_completed

        _check_workers(client, address, progress)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            # Scattered data die with their worker; the result of a task is made again.
            shared = client.submit(bytes, pickled_task, pure=False)
        futures = [client.submit(run_member, shared, index, pure=False) for index in indices]
        for future in as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except KilledWorker as error:
                raise InputError(
                    f"the workers of {address} die again and again on one member. Give each more memory, and run again."
                ) from error
            except CancelledError as error:
                raise InputError(f"the scheduler at {address} went away. Start it, and run again.") from error


def _connect(address: str) -> Client:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "a scheduler needs Dask. Run `pip install 'ickan-export[cluster]'`, or leave --scheduler out."
        ) from error
    if not address.rpartition(":")[2].isdigit():
        raise InputError(f"{address!r} is not the address of a scheduler. Give it as tcp://HOST:PORT.")
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs an event loop
            thread.submit(asyncio.run, asyncio.wait_for(_greet(address), CONNECT_SECONDS)).result()
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({str(error) or 'timed out'}). "
            "Give the address that `dask scheduler` printed, or leave --scheduler out."
        ) from error


async def _greet(address: str) -> None:
    """`Client` alone waits for ever on a port that listens but does not speak Dask, such as the dashboard's."""
    from distributed import Security
    from distributed.comm import connect

    await (await connect(address, **Security().get_connection_args("client"))).close()


def _check_workers(client: Client, address: str, progress: Progress) -> None:
    """Another release could give other members."""
    if not client.nthreads():
        progress(Stage("Waiting for a worker"))
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError as error:
        raise InputError(f"the scheduler at {address} has no worker. Start one: `dask worker {address}`.") from error
    for worker, version in client.run(metadata.version, "ickan-export", on_error="return").items():
        if version != __version__ and not isinstance(version, OSError):  # an OSError is a worker that has just left
            has = f"ickan-export {version}" if isinstance(version, str) else "no ickan-export"
            raise InputError(f"the worker at {worker} has {has}. Install release {__version__} there.")

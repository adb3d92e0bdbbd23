"""A sweep's designs, spread over a Dask cluster."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    from distributed import Client

# A batch is some seconds of work: long against its journey, and little to lose with a worker.
LARGEST_BATCH = 16
BATCHES_A_THREAD = 4
# Enough to keep a cluster busy that is still starting.
LEAST_QUEUE = 64


def solve_batch(batch: str) -> str:
    """Run on a worker, which finds this function by its name."""
    return _native.solve_batch(batch)


def spread(sweep: _native.Sweep, client: "Client", tick: Callable[[int, int], object]) -> None:
    """Have the cluster solve every design that the sweep lacks. Dask repeats the batches of a worker that dies."""
    from distributed import wait

    missing = sweep.missing()
    sizes: dict[Any, int] = {}
    sent = done = 0
    try:
        while done < len(missing):
            queue = BATCHES_A_THREAD * max(1, sum(client.nthreads().values()))
            size = min(LARGEST_BATCH, math.ceil(len(missing) / queue))
            while sent < len(missing) and len(sizes) < max(queue, LEAST_QUEUE):
                designs = missing[sent : sent + size]
                # Early designs go first, since a sweep's folder takes its rows in order.
                sizes[client.submit(solve_batch, sweep.batch(designs), pure=False, priority=-sent)] = len(designs)
                sent += len(designs)
            for future in wait(list(sizes), return_when="FIRST_COMPLETED").done:
                sweep.accept(future.result())
                done += sizes.pop(future)
            tick(done, len(missing))
    finally:
        if sizes and client.status == "running":
            client.cancel(list(sizes))

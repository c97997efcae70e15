"""A pool of worker processes, which stop when the parent exits or is interrupted."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


@contextmanager
def parallel_map(
    work: Callable[[Task], Result], tasks: Sequence[Task], jobs: int
) -> Iterator[Iterator[Result]]:
    """Yield an iterator of the results, in order. An exception in the block kills the workers."""
    if jobs == 1:
        yield map(work, tasks)
        return
    with ProcessPoolExecutor(jobs, initializer=_start_worker) as pool:
        try:
            # Only the parent handles Ctrl-C, so ignore it while the workers start and inherit that.
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                futures = [pool.submit(work, task) for task in tasks]
            finally:
                signal.signal(signal.SIGINT, handler)
            yield (future.result() for future in futures)
        except BrokenExecutor:
            raise ChildProcessError(
                "a worker process died. Every published file is whole; build again, "
                "with fewer --jobs if memory is short"
            ) from None
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


def _start_worker() -> None:
    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Windows, workers do not inherit this.
    threading.Thread(target=exit_with_parent, daemon=True).start()

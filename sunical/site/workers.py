"""Worker processes that never outlive their parent, or its patience."""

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
    work: Callable[[Task], Result], tasks: Sequence[Task], jobs: int, set_up: Callable[[], None]
) -> Iterator[Iterator[Result]]:
    """The results, in order. Leaving the block early stops the workers where they stand."""
    if jobs == 1:
        yield map(work, tasks)
        return
    with ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(set_up,)) as pool:
        try:
            # Ctrl-C is the parent's to answer, so the workers are born ignoring it.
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


def _start_worker(set_up: Callable[[], None]) -> None:
    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not pass this on.
    threading.Thread(target=follow_parent, daemon=True).start()
    set_up()

"""Tasks on their way to an executor, and what a worker does with them."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial

from . import _native
from ._plugins import Plugin

Receipt = Callable[[str | BaseException | None], None]


def passus_task(task: str, plugins: list[Plugin]) -> str:
    return _native.work(task, _native.Host(plugins, None))


class Workers:
    """It submits from a thread of its own, as an executor may fork, and one of passus's threads must not be copied."""

    def __init__(self, executor: Executor, plugins: list[Plugin]) -> None:
        # A Dask client is no executor, but has one.
        executor = executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor
        if not callable(getattr(executor, "submit", None)):
            raise TypeError(f"a {type(executor).__name__} is no concurrent.futures executor and no Dask client")
        self._executor, self._plugins = executor, plugins
        self._chores: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._futures: set[Future[str]] = set()
        self._round = 0
        threading.Thread(target=self._serve, name="passus-submit", daemon=True).start()

    def submit(self, task: str, receipt: Receipt) -> None:
        self._chores.put(partial(self._submit, task, receipt, self._round))

    def cancel(self) -> None:
        self._round += 1
        self._chores.put(self._cancel)

    def close(self) -> None:
        self._round += 1
        self._chores.put(None)
        self._cancel()

    def _serve(self) -> None:
        while chore := self._chores.get():
            chore()
        self._cancel()

    def _submit(self, task: str, receipt: Receipt, of_round: int) -> None:
        if of_round != self._round:
            return receipt(None)
        try:
            future = self._executor.submit(passus_task, task, self._plugins)
        except Exception as error:
            return receipt(error)
        self._futures.add(future)
        future.add_done_callback(partial(self._deliver, receipt))

    def _deliver(self, receipt: Receipt, future: Future[str]) -> None:
        self._futures.discard(future)
        if future.cancelled():
            return receipt(None)
        error = future.exception()
        receipt(future.result() if error is None else error)

    def _cancel(self) -> None:
        for future in self._futures.copy():
            future.cancel()

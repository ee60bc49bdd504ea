"""Hand out jobs, and give their outcomes back in order, wherever they ran."""

import math
import os
import pickle
import secrets
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import takewhile
from operator import length_hint
from pathlib import Path
from typing import NamedTuple

from planarcert.suites.batch.cache import Shelf, code_version, key_of
from planarcert.suites.batch.worker import Outcome, Worker, failure, guarded
from planarcert.tracebacks import PACKAGES
from planarmodel.errors import InputError, brief
from planarmodel.storage.reading import FilePath
from planarsearch.runtime.deadline import Deadline

DEFAULT_TIMEOUT = 600
_DASK_PATIENCE = 60


@dataclass(frozen=True)
class Job:
    key: str
    """The same for two jobs only if they must have the same outcome."""
    run: Callable[[], Outcome]


class _Submitter(NamedTuple):
    submit: Callable[[bytes], Future[Outcome]]
    width: int
    """How many jobs to keep going."""
    require_workers: Callable[[], None] = lambda: None


class _Workers:
    """The idle workers of this process, whether it is the command itself or a Dask worker."""

    def __init__(self) -> None:
        self.idle: list[Worker] = []
        self.busy: set[Worker] = set()
        self.batch = ""
        self.closed = False
        self.lock = threading.Lock()

    def run(self, pickled_job: bytes, timeout: float, batch: str = "") -> Outcome:
        with self.lock:
            if self.closed:
                return failure("crashed", "the batch was stopped")
            # A worker of an earlier batch holds plug-ins as they were before any edit.
            while self.idle and self.batch != batch:
                self.idle.pop().close()
            self.batch = batch
            self.busy.add(worker := self.idle.pop() if self.idle else Worker())
        outcome = worker.run(pickled_job, timeout)
        with self.lock:
            self.busy.remove(worker)
            if worker.is_alive and not self.closed and self.batch == batch:
                self.idle.append(worker)
            else:
                worker.close()
        return outcome

    def close(self) -> None:
        with self.lock:
            self.closed = True
            for worker in self.busy:
                worker.kill()
            while self.idle:
                self.idle.pop().close()


_workers_for_dask = _Workers()


def _run_on_dask(pickled_job: bytes, timeout: float, version: str, batch: str) -> Outcome:
    if version != code_version(*PACKAGES):
        return failure(
            "crashed", "a Dask worker has another version of planarcert; install the same"
        )
    return _workers_for_dask.run(pickled_job, timeout, batch)


@dataclass(frozen=True)
class Batch:
    jobs: int | None = None
    """The number of worker processes. 0 means all cores; None means none, but this process."""
    timeout: float = DEFAULT_TIMEOUT
    scheduler: str | None = None
    cache: Path | None = None

    @classmethod
    def of(
        cls,
        jobs: int | None,
        timeout: float | None,
        scheduler: str | None,
        cache: FilePath | None,
        time_limit: float | None = None,
    ) -> "Batch":
        """Only a job in another process can be ended, so a `timeout` asks for one."""
        if jobs is not None and (type(jobs) is not int or jobs < 0):
            raise InputError(f"jobs must be a number of processes, not {brief(jobs)}")
        for seconds in (timeout, time_limit):
            if seconds is not None and not (
                isinstance(seconds, int | float) and 0 <= seconds < math.inf
            ):
                raise InputError(f"a time limit must be a number of seconds, not {brief(seconds)}")
        jobs = 1 if jobs is None and timeout else jobs
        timeout = timeout or DEFAULT_TIMEOUT + (time_limit or 0)
        return cls(jobs, timeout, scheduler, None if cache is None else Path(cache))

    def shelf(self, name: str) -> Shelf:
        return Shelf(self.cache and self.cache / name)

    def run(
        self,
        jobs: Iterable[Job],
        enough: Callable[[Outcome], bool] = lambda _: False,
        deadline: Deadline | None = None,
    ) -> list[Outcome]:
        """The outcomes, up to the first that is `enough` or until the deadline.

        If this is interrupted, the same jobs resume next time.
        """
        outcomes: list[Outcome] = []
        keys: list[str] = []
        deadline = deadline or Deadline()
        if self.jobs is None and self.scheduler is None:
            stream = (guarded(job.run) for job in takewhile(lambda _: not deadline.passed(), jobs))
        else:
            stream = self._stream(jobs, keys, deadline)
        with closing(stream):
            for outcome in stream:
                outcomes.append(outcome)
                if enough(outcome):
                    break
        for key in keys:
            self.shelf("unfinished").drop(key)
        return outcomes

    def _stream(
        self, jobs: Iterable[Job], keys: list[str], deadline: Deadline
    ) -> Generator[Outcome, None, None]:
        shelf, progress = self.shelf("unfinished"), _Progress(length_hint(jobs))
        waiting: deque[Future[Outcome]] = deque()
        running: dict[Future[Outcome], str] = {}
        source = iter(jobs)
        try:
            with self._submitter() as (submit, width, require_workers):
                while not deadline.passed():
                    while len(running) < width and (job := next(source, None)):
                        keys.append(key := key_of(job.key, code_version(*PACKAGES)))
                        if (kept := shelf.get(key)) is None:
                            waiting.append(submit(_pickled(job)))
                            running[waiting[-1]] = key
                        else:
                            waiting.append(Future())
                            waiting[-1].set_result(kept)
                            progress.advance(resumed=True)
                    if not waiting:
                        break
                    if waiting[0] in running:
                        require_workers()
                        for future in wait(
                            running, min(1, deadline.remaining()), FIRST_COMPLETED
                        ).done:
                            key = running.pop(future)
                            if "failure" not in (outcome := _outcome(future)):
                                shelf.put(key, outcome)
                            progress.advance()
                    while waiting and waiting[0] not in running:
                        yield _outcome(waiting.popleft())
                # At the deadline, a slow job must not hide the later ones that have finished.
                yield from [_outcome(future) for future in waiting if future not in running]
        finally:
            progress.close()

    @contextmanager
    def _submitter(self) -> Iterator[_Submitter]:
        if self.scheduler is not None:
            with _dask(self.scheduler, self.timeout) as submitter:
                yield submitter
            return
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        workers, width = _Workers(), self.jobs or cores or 1
        with ThreadPoolExecutor(width) as pool:
            try:
                yield _Submitter(lambda job: pool.submit(workers.run, job, self.timeout), width)
            finally:
                workers.close()


@contextmanager
def _dask(address: str, timeout: float) -> Iterator[_Submitter]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; run: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    identity = code_version(*PACKAGES), secrets.token_hex(8)
    patience, idle_since = min(timeout, _DASK_PATIENCE), list[float]()

    def require_workers() -> None:
        """A cluster that adapts starts workers only once it has jobs, so it gets some time."""
        if client.nthreads():
            idle_since.clear()
        elif not idle_since:
            idle_since.append(time.monotonic())
            print(f"{address} has no Dask workers; waiting {patience:g} s for one", file=sys.stderr)
        elif time.monotonic() - idle_since[0] > patience:
            raise InputError(
                f"{address} has no Dask workers; start one with: dask worker {address}"
            )

    with client:
        executor = client.get_executor(pure=False)
        try:
            yield _Submitter(
                lambda job: executor.submit(_run_on_dask, job, timeout, *identity),
                2 * max(1, sum(client.nthreads().values())),
                require_workers,
            )
        finally:
            executor.shutdown(wait=False)


def _pickled(job: Job) -> bytes:
    """By value where a worker could not import the function, as from the user's own script."""
    import cloudpickle

    try:
        pickled: bytes = cloudpickle.dumps(job.run)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"a function cannot be sent to a worker ({error}); define it at the top of a module"
        ) from None
    return pickled


def _outcome(future: Future[Outcome]) -> Outcome:
    return guarded(future.result)


class _Progress:
    """One line on standard error, shown only on a terminal."""

    def __init__(self, total: int) -> None:
        self.resumed, self.bar = 0, None
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import BarColumn, Progress

            text = "{task.completed}" + (f" of {total}" if total else "") + " jobs done"
            self.bar = Progress(
                BarColumn(30),
                text,
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
            )
            self.task = self.bar.add_task("", total=total or None)
            self.bar.start()

    def advance(self, *, resumed: bool = False) -> None:
        self.resumed += resumed
        if self.bar:
            self.bar.advance(self.task)

    def close(self) -> None:
        if self.bar:
            self.bar.stop()
        if self.resumed:
            print(f"resumed: {self.resumed} finished jobs were kept", file=sys.stderr)

"""A child process that runs one job at a time, and can be killed with all that it started.

A pool from the standard library cannot end one job that hangs, and breaks when a worker dies.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from planarcert.tracebacks import described
from planarsearch.runtime.child_process import ChildProcess

Outcome = dict[str, Any]
"""JSON data. A job that did not return has `failure` (crashed or timeout) and `reason`."""


def failure(kind: str, reason: str) -> Outcome:
    return {"failure": kind, "reason": reason}


def guarded(job: Callable[[], Outcome]) -> Outcome:
    try:
        return job()
    except Exception as error:
        return failure("crashed", described(error))


class Worker:
    def __init__(self) -> None:
        # The solvers' temporary files go here too, so none outlives a killed worker.
        self._child = ChildProcess()
        path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
        self._process = self._child.start(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": path, "TMPDIR": str(self._child.folder)},
        )
        self._timed_out = False

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(self, pickled_job: bytes, timeout: float) -> Outcome:
        process = self._process
        assert process.stdin and process.stdout
        timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), self._expire)
        try:
            pickle.dump(pickled_job, process.stdin)
            process.stdin.flush()
            pickle.load(process.stdout)  # Starting Python does not count against the job.
            timer.start()
            outcome: Outcome = pickle.load(process.stdout)
            return outcome
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.close()
            if self._timed_out:
                return failure("timeout", f"no answer within {timeout:g} s (--timeout)")
            return failure("crashed", f"the process ended with status {process.returncode}")
        finally:
            timer.cancel()

    def _expire(self) -> None:
        self._timed_out = True
        self.kill()

    def kill(self) -> None:
        self._child.kill()

    def close(self) -> None:
        self._child.close()


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a job prints must not get into the replies.
    import planarcert.solving.auto  # noqa: F401  Loaded now, it is in no job's time.

    def reply(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    with suppress(EOFError, BrokenPipeError):
        while True:
            pickled_job = pickle.load(sys.stdin.buffer)
            reply("started")
            reply(guarded(lambda: pickle.loads(pickled_job)()))  # noqa: B023

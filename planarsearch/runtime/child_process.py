"""A child process with a temporary folder, neither of which can outlive this process."""

import os
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

_WATCH = 'trap "" TERM HUP; read -r _; kill -TERM 0; rm -rf -- "$1"; kill -KILL 0'
"""Its input ends when this process does, even by SIGKILL, which no handler could catch."""


class ChildProcess:
    """The child and all that it starts join the process group of a small watcher."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="planarcert-", ignore_cleanup_errors=True)
        self.folder = Path(self._folder.name)
        self._process: subprocess.Popen[bytes] | None = None
        self._watcher = None
        if os.name == "posix":
            self._watcher = subprocess.Popen(
                ["/bin/sh", "-c", _WATCH, "watcher", self._folder.name],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                process_group=0,
            )

    def start(self, command: Sequence[str], **options: Any) -> "subprocess.Popen[bytes]":
        group = self._watcher.pid if self._watcher else None
        self._process = subprocess.Popen(command, process_group=group, **options)
        return self._process

    def kill(self) -> None:
        if self._watcher and self._watcher.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._watcher.pid, signal.SIGKILL)
        if self._process:
            self._process.kill()

    def close(self) -> None:
        self.kill()
        for process in filter(None, (self._process, self._watcher)):
            process.wait()
            for stream in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    stream.close()
        if self._watcher and not self._process:
            # A signal may have come between the child's start and our record of it.
            with suppress(ChildProcessError):
                os.waitpid(-self._watcher.pid, 0)
        self._folder.cleanup()

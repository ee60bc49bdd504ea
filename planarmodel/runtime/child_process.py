"""A child process with a temporary folder, neither of which can outlive this process."""

import os
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

_WATCH = 'read -r child; read -r _; [ -z "$child" ] || kill -KILL "-$child"; rm -rf -- "$1"'
"""Its input ends when this process does, even by SIGKILL, which no handler could catch."""


class ChildProcess:
    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="planarcert-", ignore_cleanup_errors=True)
        self.folder = Path(self._folder.name)
        self._process: subprocess.Popen[bytes] | None = None
        self._watcher = None
        if os.name == "posix":
            self._watcher = subprocess.Popen(
                ["/bin/sh", "-c", _WATCH, "watcher", self._folder.name],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )

    def start(self, command: Sequence[str], **options: Any) -> "subprocess.Popen[bytes]":
        """In a session of its own, so that all that it starts can be killed with it."""
        self._process = subprocess.Popen(command, start_new_session=True, **options)
        if self._watcher and self._watcher.stdin:
            self._watcher.stdin.write(b"%d\n" % self._process.pid)
        return self._process

    def kill(self) -> None:
        if self._process and self._process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                if hasattr(os, "killpg"):
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()

    def close(self) -> None:
        self.kill()
        self._folder.cleanup()
        if self._watcher:
            self._watcher.kill()
        for process in filter(None, (self._process, self._watcher)):
            process.wait()
            for stream in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    stream.close()

import json
import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from planarcert.cli import main

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"

os.environ["PLANARCERT_STRICT"] = "1"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def private_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("PLANARCERT_CACHE", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capfd.readouterr())

    return run


def start(*arguments, cwd=None, stdin=None, **environment):
    """Start the command as a process of its own."""
    return subprocess.Popen(
        [sys.executable, "-m", "planarcert", *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        stdin=stdin,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A background job inherits ignored signals, and Python would leave them so.
        preexec_fn=lambda: [
            signal.signal(s, signal.SIG_DFL) for s in (signal.SIGINT, signal.SIGHUP)
        ],
    )


def wait_until(condition, process):
    for _ in range(6000):
        if found := condition():
            return found
        assert process.poll() is None, process.communicate()
        time.sleep(0.02)
    raise AssertionError("it never happened")


def shown_on_a_terminal(*arguments):
    """All that the command writes to a terminal, read as it comes so that it never blocks."""
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "planarcert", *arguments],
        cwd=ROOT,
        env=os.environ | {"TERM": "xterm"},
        stdout=subprocess.DEVNULL,
        stderr=theirs,
    )
    os.close(theirs)
    shown = b""
    # Linux ends a terminal's output with an error, and macOS with an empty read.
    with open(ours, "rb", buffering=0) as terminal, suppress(OSError):
        while chunk := terminal.read(4096):
            shown += chunk
    assert process.wait() == 0
    return shown


@pytest.fixture
def no_relaxation(monkeypatch):
    """So that the usual effort leaves a gap on a small Steiner forest, as on a large one."""
    monkeypatch.setattr("planarcert.solving.effort.Relaxing.TINY_EDGES", 0)

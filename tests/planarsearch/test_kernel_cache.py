"""Whatever state numba's cache is in, a kernel gives its answer, and the cache is mended."""

import json
import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import planarcert as pc
from planarcert.solving.optional_steps import Terminated, optional
from planarmodel.generators import generate
from planarsearch.kernel_lists import FOR_STEINER
from planarsearch.runtime import kernels
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import Kernel
from tests.conftest import ROOT

SUMS = """
from planarsearch.runtime.arrays import Ints, ints
from planarsearch.runtime.kernels import Kernel
def twice(value):
    return 2 * value
@Kernel
def total(values: Ints):
    found = 0
    for value in values:
        found += twice(value)
    return (ints(1, found),)
"""


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """Makes the kernel anew, as a new process would, and tells whether it then compiled."""
    import numba

    (tmp_path / "sums.py").write_text(SUMS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "numba"))
    monkeypatch.setattr(kernels._Choice, "nodes", 10**6)
    monkeypatch.delitem(sys.modules, "sums", raising=False)
    from sums import total

    def run(values=(1, 2, 3)):
        with numba.core.event.install_recorder("numba:run_pass") as recorder:
            assert Kernel(total.function)(np.asarray(values))[0].tolist() == [12]
        return bool(recorder.buffer)

    return run


def cached(tmp_path, suffix):
    return sorted((tmp_path / "numba").rglob(f"*{suffix}"))


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize("kept", [0, 0.5, None], ids=["empty", "cut short", "deleted"])
def test_a_damaged_cache_is_mended(suffix, kept, kernel, tmp_path):
    assert kernel() and not kernel()
    (file,) = cached(tmp_path, suffix)
    file.unlink() if kept is None else os.truncate(file, int(kept * file.stat().st_size))
    assert kernel() and not kernel()


def test_damaged_machine_code_is_never_run(kernel, tmp_path):
    kernel()
    (file,) = cached(tmp_path, ".nbc")
    before, mark, after = file.read_bytes().partition(b"\x7fELF")
    file.write_bytes(before + mark + bytes(500) + after[500:] if mark else b"")
    assert kernel() and not kernel()


def test_arrays_of_other_types_need_no_other_code(kernel):
    assert kernel()
    frozen = np.frombuffer(np.array([1, 2, 3]).tobytes(), np.int64)
    for values in (np.int8([1, 2, 3]), np.array([1, 0, 2, 0, 3])[::2], frozen):
        assert not kernel(values)
    with pytest.raises(TypeError, match="float64"):
        kernel([1.5, 2, 3])


def test_code_for_other_types_has_files_of_its_own_and_is_never_taken(kernel, tmp_path):
    """A race can file the code for one list of types under the number of another."""
    from sums import total

    examples = [(np.zeros(1, dtype),) for dtype in (np.int64, np.int8)]
    for example in examples:
        kernels.compiled(total.function, example, Deadline())
    assert len(cached(tmp_path, ".nbi")) == 2
    first, second = cached(tmp_path, ".1.nbc")
    contents = first.read_bytes(), second.read_bytes()
    first.write_bytes(contents[1]), second.write_bytes(contents[0])
    assert not any(kernels.from_cache(total.function, example) for example in examples)
    assert kernel() and not kernel()


@pytest.mark.parametrize("failing", ["_save_index", "_save_data"])
def test_a_cache_that_cannot_be_written_is_done_without(failing, kernel, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(f"numba.core.caching.IndexDataCacheFile.{failing}", full)
    assert kernel() and kernel()


def test_compiling_takes_none_of_the_time_limit_whatever_the_stamps_say(kernel, tmp_path):
    import numba

    kernel()
    cached(tmp_path, ".nbi")[0].unlink()
    left, deadline = set(), Deadline(1000)
    listener = numba.core.event.RecordingListener()
    listener.on_start = lambda _: left.add(deadline.remaining())
    with numba.core.event.install_listener("numba:run_pass", listener):
        assert kernel()
    assert len(left) == 1


def test_a_small_graph_never_compiles_on_the_word_of_a_stamp(kernel, tmp_path, monkeypatch):
    kernel()
    cached(tmp_path, ".nbi")[0].unlink()
    monkeypatch.setattr(kernels._Choice, "nodes", 10)
    monkeypatch.setattr(kernels._Choice, "interpreted_seconds", 100)
    assert not kernel()


def test_with_numba_switched_off_the_answer_is_the_usual_one(tmp_path):
    problem = generate("grid", 900, problem="steiner-tree", terminals=3)
    pc.write(problem, tmp_path / "grid.json")
    done = subprocess.run(
        [sys.executable, "-m", "planarcert", "solve", tmp_path / "grid.json", "--json"],
        cwd=ROOT,
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert "numba is switched off" in done.stderr
    assert json.loads(done.stdout) == pc.solve(problem).to_json()


def test_a_signals_exception_reaches_the_caller_and_stops_a_compiled_kernel(monkeypatch):
    threads = []

    def signalled(flag: Deadline):
        threads.append(threading.current_thread())
        signal.pthread_kill(threading.main_thread().ident, signal.SIGTERM)
        while not flag[0]:
            time.sleep(0.001)

    monkeypatch.setattr(Kernel, "_machine_code", lambda *_: signalled)
    monkeypatch.setattr(Terminated, "signal_number", None)
    before = signal.signal(signal.SIGTERM, Terminated.handle)
    try:
        with pytest.raises(Terminated):
            Kernel(signalled)(Deadline())
    finally:
        signal.signal(signal.SIGTERM, before)
    assert threads != [threading.main_thread()]
    threads[0].join()


def test_a_signals_exception_is_not_turned_into_a_system_error(monkeypatch):
    def as_numba_does(_: int):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr(Kernel, "_machine_code", lambda *_: as_numba_does)
    kernel = Kernel(as_numba_does)
    for _ in ("on a thread", "called directly"):
        with pytest.raises(KeyboardInterrupt):
            kernel(0)


@pytest.mark.parametrize("in_its_place", [None, SystemError])
def test_a_library_cannot_swallow_sigterm(in_its_place, monkeypatch):
    monkeypatch.delenv("PLANARCERT_STRICT")
    monkeypatch.setattr(Terminated, "signal_number", None)
    with pytest.raises(Terminated), optional("a step"):
        try:
            Terminated.handle(signal.SIGTERM, None)
        except Terminated:
            if in_its_place:
                raise in_its_place from None


def test_ctrl_c_does_not_wait_for_the_compiler(monkeypatch):
    started, released = [], threading.Event()

    def endless(function, arguments, deadline):
        started.append(deadline)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        released.wait()

    monkeypatch.setattr(kernels, "compiled", endless)
    monkeypatch.setattr(kernels, "from_cache", lambda *_: None)
    for loaded in FOR_STEINER:
        monkeypatch.setattr(loaded, "_code", None)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(pc.Interrupted) as interruption:
            pc.solve(generate("grid", 900, problem="steiner-tree", terminals=30), "exact")
    finally:
        released.set()
        signal.signal(signal.SIGINT, before)
    assert interruption.value.result.verified
    assert [deadline.passed() for deadline in started] == [True]


def test_the_compiler_stops_at_its_deadline(kernel):
    from sums import total

    assert kernels.compiled(total.function, (np.array([1]),), Deadline(0)) is None
    assert kernel() and not kernel()

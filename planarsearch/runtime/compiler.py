"""Kernels through numba, and its cache, on whose health no answer depends.

numba saves without a lock, and numbers a function's files by the order in which it met their
argument types. Two processes can therefore file code under each other's numbers. Here each kernel
has one name for each list of types and each processor, so that a race only writes the same twice.
numba would also run damaged machine code, so each file of it gets a checksum at its end.
"""

import functools
import hashlib
import sys
import threading
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from planarmodel.errors import InputError
from planarmodel.storage.writing import write_file
from planarsearch.runtime.arrays import COMPILED_FORMS, MAKE_NOTHING
from planarsearch.runtime.deadline import Deadline

Function = Callable[..., Any]

_PACKAGES = ("exact.", "planarsearch.")
_SEAL_BYTES = 32
_lock = threading.RLock()


class _Stopped(BaseException):
    """numba would take an ordinary exception for a failure of typing, and try another way."""


@functools.cache
def is_available() -> bool:
    try:
        import numba
    except (ImportError, OSError):
        return False
    return not numba.config.DISABLE_JIT


def from_cache(function: Function, arguments: tuple[Any, ...]) -> Function | None:
    """None if the cache has no sound copy. This never compiles."""
    with _lock, suppress(_Stopped, Exception), _stopping_at("numba:compile", lambda: True):
        signature = _signature(arguments)
        dispatcher = _dispatcher(function, signature, cache=True)
        saved = (file.read_bytes() for file in _code_files(dispatcher))
        if all(data == _sealed(data[:-_SEAL_BYTES]) for data in saved):
            dispatcher.compile(signature)
        if dispatcher.signatures == [signature]:
            return dispatcher  # type: ignore[no-any-return]
    return None


def compiled(function: Function, arguments: tuple[Any, ...], deadline: Deadline) -> Function | None:
    """Compile afresh, and save over whatever the cache holds. None if `deadline` came first."""
    with _lock, suppress(_Stopped), _stopping_at("numba:run_pass", deadline.passed):
        signature = _signature(arguments)
        try:
            dispatcher = _dispatcher(function, signature, cache=True)
            dispatcher.recompile()  # With nothing compiled yet, this only empties its index.
            for file in _code_files(dispatcher):
                file.unlink(missing_ok=True)  # Should the saving fail, it must not be sealed.
        except (RuntimeError, OSError):
            dispatcher = _dispatcher(function, signature, cache=False)
        try:
            dispatcher.compile(signature)
        except Exception:
            if not dispatcher.signatures:  # Otherwise only the saving has failed.
                raise
        with suppress(OSError, InputError):
            for file in _code_files(dispatcher):
                write_file(file, _sealed(file.read_bytes()))
        return dispatcher  # type: ignore[no-any-return]
    return None


def _code_files(dispatcher: Any) -> list[Path]:
    folder, name = dispatcher.stats.cache_path, dispatcher.py_func.__qualname__
    return list(Path(folder).glob(f"*{name}*.nbc")) if folder else []


def _sealed(data: bytes) -> bytes:
    """numba reads a pickle, and so ignores what follows it."""
    return data + hashlib.sha256(data).digest()


def _signature(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    import numba

    return tuple(map(numba.typeof, arguments))


def _dispatcher(function: Function, signature: tuple[Any, ...], *, cache: bool) -> Any:
    """If the package's folder is read-only, numba turns to the user's cache folder."""
    import numba
    from llvmlite.binding import get_host_cpu_features

    twin = _twin(function)
    key = signature, get_host_cpu_features().flatten(), numba.config.CPU_NAME, numba.__version__
    twin.__qualname__ += f"_{hashlib.sha256(str(key).encode()).hexdigest()[:8]}"
    return numba.njit(twin, cache=cache, nogil=True, error_model="numpy", no_cfunc_wrapper=True)


def _twin(function: Function) -> types.FunctionType:
    """A copy of the function that calls compiled functions where it called plain ones."""
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(names.get(name), types.FunctionType):
            names[name] = _inner(COMPILED_FORMS.get(names[name], names[name]))
    twin = types.FunctionType(function.__code__, names)
    # numba names its cache files by this, and would itself miss a change in another file.
    twin.__qualname__ += f"_{fingerprint(function.__module__)}"
    return twin


@functools.cache
def _inner(function: Function) -> Any:
    """Unlike `njit`, this does not compile a copy for each constant that the function is given."""
    from numba.extending import register_jitable

    options = {"_nrt": False} if function in MAKE_NOTHING else {}
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True, **options)(_twin(function))


@functools.cache
def fingerprint(module: str) -> str:
    """Of its source, and that of our modules from which it has a function or a class."""
    used = (getattr(value, "__module__", None) for value in vars(sys.modules[module]).values())
    ours = {name for name in used if isinstance(name, str) and name.startswith(_PACKAGES)}
    digest = hashlib.sha256(Path(str(sys.modules[module].__file__)).read_bytes())
    digest.update("".join(map(fingerprint, sorted(ours - {module}))).encode())
    return digest.hexdigest()[:12]


@contextmanager
def _stopping_at(event_kind: str, should_stop: Callable[[], bool]) -> Iterator[None]:
    from numba.core import event

    thread = threading.current_thread()

    class Stopper(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if threading.current_thread() is thread and should_stop():
                raise _Stopped

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener(event_kind, Stopper()):
        yield

"""Compile all inner loops now, so that no later solve waits for that."""

from argparse import ArgumentParser, Namespace

from planarcert.cli import common
from planarcert.cli.output import deliver
from planarmodel.errors import InputError


def configure(parser: ArgumentParser) -> None:
    """It takes no flags."""


def run(_: Namespace) -> int:
    from exact.programs.separation.small_cuts import small_cuts
    from planarsearch.kernel_lists import FOR_FLOWS, FOR_PRIZES, FOR_REMOVAL, FOR_STEINER
    from planarsearch.runtime.compiler import is_available
    from planarsearch.runtime.kernels import warm_up

    if not is_available():
        raise InputError("numba is switched off or cannot be loaded, so nothing can be compiled")
    kernels = list(dict.fromkeys([*FOR_STEINER, *FOR_PRIZES, *FOR_FLOWS, *FOR_REMOVAL, small_cuts]))
    count = warm_up(kernels)
    if not all(kernel.is_saved() for kernel in kernels):
        raise InputError("no cache could be written; set NUMBA_CACHE_DIR to a folder that can")
    text = f"{len(kernels)} inner loops are ready; {count} had to be compiled"
    return common.DONE if deliver(text) else common.BAD_INPUT

"""Run cases until the time is up, and list the ones that fail."""

import argparse
import faulthandler
import os
import time
import traceback
import warnings

from tests.sweep.cases import case
from tests.sweep.trial import run

parser = argparse.ArgumentParser(prog="python -m tests.sweep", description=__doc__)
parser.add_argument("--first", type=int, default=0, help="the first seed")
parser.add_argument("--count", type=int, default=10**9, help="how many seeds at most")
parser.add_argument("--stride", type=int, default=1, help="9 stays with one problem")
parser.add_argument("--minutes", type=float, default=30, help="when to start no more cases")
parser.add_argument("--limit", type=float, default=3, help="the time limit of each run, in seconds")
parser.add_argument("--prizes", action="store_true", help="only prize-collecting trees")
arguments = parser.parse_args()
os.environ["PLANARCERT_STRICT"] = "1"
warnings.simplefilter("error", RuntimeWarning)


def cases(seeds):
    """Each with whether it has prizes. Seven shares no factor with the seeds' other cycles."""
    for seed in seeds:
        if not arguments.prizes:
            yield seed, False
        if arguments.prizes or seed % 7 == 0:
            yield seed, True


end, passed, failed = time.monotonic() + 60 * arguments.minutes, 0, 0
seeds = range(
    arguments.first, arguments.first + arguments.stride * arguments.count, arguments.stride
)
for seed, prizes in cases(seeds):
    if (started := time.monotonic()) > end:
        break
    print(case(seed, prizes=prizes)[0], end=": ", flush=True)
    faulthandler.dump_traceback_later(300, exit=True)
    try:
        optima = run(seed, arguments.limit, prizes=prizes)
        print(f"{optima} optima, {time.monotonic() - started:.1f} s")
        passed += 1
    except Exception:
        print(f"FAILED\n{traceback.format_exc(-4)}")
        failed += 1
print(f"{passed} passed, {failed} failed")
raise SystemExit(bool(failed))

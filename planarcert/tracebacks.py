"""An exception from a user's own code, told with its file, line and traceback."""

import sysconfig
import traceback
from pathlib import Path

PACKAGES = ("approx", "certify", "exact", "planarcert", "planarmodel", "planarsearch")
_HEADING = "Traceback (most recent call last):"
_MOST_FRAMES = 20


def described(error: BaseException, *, is_users: bool = False) -> str:
    """Unless it `is_users` for sure, a file that is installed is taken for a library's."""
    text = f"{type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [at for at, frame in enumerate(frames) if _is_users(frame.filename)]
    if not (own := own or [0] * (is_users and bool(frames))):
        return text
    place, shown = frames[own[-1]], traceback.format_list(frames[own[0] :][-_MOST_FRAMES:])
    return f"{text} ({place.filename}, line {place.lineno})\n{_HEADING}\n{''.join(shown)}{text}"


def apart(message: str) -> tuple[str, list[str]]:
    """The message itself, and the lines of its traceback, if it has one."""
    head, heading, rest = message.partition(f"\n{_HEADING}")
    return head, (heading + rest).splitlines()[1:]


def _is_users(name: str) -> bool:
    ours = (Path(__file__).parent.parent / package for package in PACKAGES)
    installed = (sysconfig.get_path(key) for key in ("stdlib", "purelib", "platlib"))
    is_known = any(Path(name).is_relative_to(folder) for folder in (*map(str, ours), *installed))
    return not (is_known or name.startswith("<frozen") or not name.endswith((".py", ">")))

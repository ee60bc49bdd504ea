"""The files that a command will write, checked before the work so that nothing is lost."""

import os
import stat
import sys
from argparse import Namespace, _ActionsContainer
from collections.abc import Hashable, Iterable, Iterator, Sequence
from pathlib import Path

from planarcert.cli.common import LISTS
from planarcert.files.flag_values import file_and_part
from planarcert.files.sidecars import own_sidecars, require_no_part, sidecars_of
from planarcert.solving.plugins import import_object
from planarcert.suites.instances import instance_files
from planarmodel.errors import InputError
from planarmodel.storage.reading import FilePath, naming
from planarmodel.storage.writing import require_writable


def add_output_flag(parser: _ActionsContainer, *flags: str, help: str, name: str = "OUT") -> None:
    parser.add_argument(*flags, action="append", default=[], metavar=name, help=help)


def files_read(arguments: Namespace) -> Iterator[FilePath]:
    """Every file that the command's flags make it read."""
    given = vars(arguments)
    named = [given.get(key) for key in ("file", "nodes", "edges", "prize")]
    named += [
        text for key in (*LISTS, "pairs", "existing", "avoid") for text in given.get(key) or ()
    ]
    paths: list[FilePath] = [file_and_part(text)[0] for text in named if text]
    paths += [
        file
        for path in given.get("files", ())
        for file, _ in instance_files(Path(file_and_part(path)[0]))
    ]
    for path in paths:
        yield "/dev/stdin" if str(path) == "-" else path
        yield from sidecars_of(path)
    methods = [name.strip() for listed in given.get("method", ()) for name in listed.split(",")]
    plugins = [*methods, *given.get("oracle", ()), given.get("family"), given.get("function")]
    if [import_object(spec) for spec in plugins if spec and ":" in spec]:
        # All modules, since a plug-in may import others.
        files = (
            getattr(module, "__dict__", {}).get("__file__") for module in [*sys.modules.values()]
        )
        yield from (file for file in files if isinstance(file, str))


def require_safe(*flags: Sequence[str], reads: Iterable[FilePath] = ()) -> None:
    """That each flag's files can be written, and replace no input, no map's part and no other."""
    outputs = [path for paths in flags for path in dict.fromkeys(paths) if path and path != "-"]
    for path in outputs:
        require_writable(path)
    inputs = {_identity(path): path for path in reads if os.path.isfile(path)} if outputs else {}
    files = [(path, identity) for path in outputs if (identity := _identity(path))]
    for at, (path, identity) in enumerate(files):
        with naming(path):
            for part in [Path(path), *own_sidecars(path)]:
                if source := inputs.get(_identity(part)):
                    raise InputError(
                        f"that would overwrite {source}, which this command reads; "
                        "choose another name"
                    )
            require_no_part(path)
            for other, its_identity in files[:at] + files[at + 1 :]:
                if identity == its_identity or identity in map(_identity, sidecars_of(other)):
                    raise InputError(
                        f"another output, {other}, writes that file too; give each its own name"
                    )


def _identity(path: FilePath) -> Hashable:
    """The same for all the names of one file. None for a pipe or a device, which loses nothing."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None

"""Check a certificate against an instance in native JSON, with nothing but the standard library.

The verdicts and exit statuses are those of `planarcert check`.
"""

import io
import json
import sys
from argparse import ArgumentParser
from collections.abc import Sequence

from certify.checker import check
from certify.report import fields_of, text_of
from planarmodel.certificate import Certificate
from planarmodel.errors import InputError, printable
from planarmodel.storage.native import read_problem
from planarmodel.storage.reading import naming


def main(argv: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m certify", description=__doc__, allow_abbrev=False)
    parser.add_argument("instance", metavar="INSTANCE.json", help="as planarcert convert writes it")
    parser.add_argument("certificate", metavar="CERTIFICATE")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments = parser.parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        problem = read_problem(arguments.instance)
        with naming(arguments.certificate):
            verdict = check(problem, Certificate.load(arguments.certificate))
        text = json.dumps(fields_of(problem, verdict)) if arguments.json else text_of(verdict)
        print(printable(text), flush=True)
    except (InputError, OSError) as error:
        print(printable(f"certify: {error}"), file=sys.stderr)
        return 2
    except Exception as error:  # Python's own status, 1, would read as a rejection.
        print(printable(f"certify: no verdict, because of {error!r}"), file=sys.stderr)
        return 4
    return 0 if verdict else 1


if __name__ == "__main__":
    sys.exit(main())

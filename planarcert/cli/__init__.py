"""The command line. Start at `program.py`.

Each command is a module with `configure(parser)` and `run(arguments)`.
"""

from planarcert.cli.program import build_parser, main

__all__ = ["build_parser", "main"]

"""What a reader did that the user may not have meant."""

import shlex
from typing import Literal, NamedTuple


class Doubt(NamedTuple):
    text: str
    """One sentence: what we did, what else may have been meant, and the flag that would say so."""
    part: str = ""
    """The name under which `--ignore` accepts what we did, if no other flag says that."""
    kind: Literal["", "cost", "sheet", "map", "route"] = ""
    """One about the cost or a sheet lapses once a flag names that, and one about a route in a
    removal problem. One about a map also warns.
    """

    def __str__(self) -> str:
        return f"{self.text}, or --ignore {shlex.quote(self.part)}" if self.part else self.text

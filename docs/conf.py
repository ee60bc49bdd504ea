"""Sphinx's settings. `make docs` builds the site."""

import re
from typing import Any

import planarcert

project, release = "planarcert", planarcert.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
default_role = "code"
highlight_language = "text"
smartquotes = False  # They would turn the two hyphens of a flag into a dash.
autodoc_member_order, autodoc_typehints, autodoc_preserve_defaults = "bysource", "signature", True
python_maximum_signature_line_length = 90
html_theme, html_title = "furo", f"planarcert {release}"
html_show_copyright = html_copy_source = False


def _as_napoleon_reads_it(*arguments: Any) -> None:
    """Our docstrings have "Returns: text" on one line, and |M| is no substitution in them."""
    text = re.sub(r"^(Returns|Raises): ", r"\n:\1: ", "\n".join(lines := arguments[-1]), flags=re.M)
    lines[:] = text.replace("|", r"\|").split("\n")


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _as_napoleon_reads_it, priority=100)

"""Certificates as data. Nothing here is trusted, or checked for truth.

Start at `certificate.py`. `evidence.py` has its parts, and `schema.py` reads them.
"""

from planarmodel.certificate.certificate import Certificate as Certificate
from planarmodel.certificate.certificate import screened as screened
from planarmodel.certificate.evidence import *  # noqa: F403

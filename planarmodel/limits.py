"""Limits on untrusted input. docs/formats.md states them for users."""

MAX_BYTES = 512 * 2**20
"""Of one file, after decompression."""

MAX_EXPANSION = 500
"""Decompressed ÷ compressed size, once a file has grown past `EXPANSION_FREE_BYTES`."""
EXPANSION_FREE_BYTES = 32 * 2**20

MAX_NODES = 5_000_000
MAX_EDGES = 20_000_000
MAX_NESTING = 64

MAX_WEIGHT_DIGITS = 400
"""Digits of a weight, and the size of its exponent. Every finite float fits."""

MAX_SCALE_DIGITS = 1_000
"""Digits of the common denominator of all weights."""

MAX_CERTIFICATE_DIGITS = 4_000
"""Digits of a numerator or denominator in a certificate. Python reads at most 4,300."""

FREE_CERTIFICATE_WORDS, CERTIFICATE_WORDS_A_BYTE = 20_000_000, 30
"""Words of memory that a certificate may take once read: so many, and more for each byte stored."""

EXHAUSTIVE_NODES = 10
"""Up to which a user's function is tested for being proper on every set."""


def most_bytes(compressed: int) -> int:
    """To which a file of that size may grow."""
    return min(MAX_BYTES, max(EXPANSION_FREE_BYTES, MAX_EXPANSION * compressed))

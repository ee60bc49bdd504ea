"""Seeded damage to files. FUZZ_ROUNDS sets how much of it is tried."""

import os

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 300))
PIECES = [b"0", b"-1", b"9" * 30, b"1e999", b"nan", b"inf", b"\0", b"\xff", b"\n", b" ", b",", b'"']
PIECES += [
    b"[",
    b"]",
    b"{}",
    b"[]",
    b"null",
    b"true",
    b"<",
    b"&",
    b"1/0",
    b"\xc2\xb2",
    b"END",
    b"%",
]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.choice(PIECES), rng.randbytes(1), data[other : other + 20]])
        data = data[:at] + piece + data[at + rng.choice([0, 1, 1, 3, 12]) :]
    return data

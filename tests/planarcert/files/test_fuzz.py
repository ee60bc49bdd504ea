"""Whatever its bytes, a file gives an instance or an `InputError`."""

import gzip
import random
from contextlib import suppress

import pytest

import planarcert as pc
from planarcert.files.formats import FORMATS, format_of
from planarcert.files.source import Source
from tests.conftest import ROOT
from tests.fuzzing import ROUNDS, damaged


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/planarcert/files/samples").iterdir()), ids=lambda p: p.name
)
def test_any_bytes_give_an_instance_or_an_input_error(path, tmp_path):
    rng, file, original, read = random.Random(path.name), tmp_path / path.name, path.read_bytes(), 0
    name = format_of(Source(original, path.suffix)).name
    for turn in range(ROUNDS):
        data = (
            damaged(original, rng) if turn % 10 else damaged(gzip.compress(original, mtime=0), rng)
        )
        file.write_bytes(data if turn else original)
        for options in ({}, {"problem": "fvs", "format": name}, {"problem": "directed-fvs"}):
            with suppress(pc.InputError):
                read += bool(pc.read(file, **options).digest)
    assert read


def test_every_reader_has_a_sample():
    samples = (ROOT / "tests/planarcert/files/samples").iterdir()
    assert {format_of(Source(p.read_bytes(), p.suffix)).name for p in samples} == FORMATS.keys() - {
        "counted-list"
    }

"""Keeps the fuzzer's targets in working order, without atheris."""

from random import Random

import pytest

from tools.fuzz import coverage, targets

MUTANTS = 15


def mutated(seed, random):
    data = bytearray(seed)
    for _ in range(random.randint(1, 4)):
        start, length = random.randrange(len(data) + 1), random.choice([1, 1, 2, 4])
        replacements = random.randbytes(length), b"\xff" * length, bytes(length), b"", data[start : start + 16]
        data[start : start + length] = random.choice(replacements)
    return bytes(data)


@pytest.mark.parametrize("name", targets.NAMES)
def test_a_target_holds_on_its_seeds_and_their_mutants(name):
    target, random = targets.load(name), Random(0)
    seeds = list(target.seeds())
    assert coverage.missed_by(target, seeds) < coverage.lines_of(target)
    for _ in range(MUTANTS):
        target.run(mutated(random.choice(seeds), random))

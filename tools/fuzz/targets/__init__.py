"""Each module here is a `Target`, and is found by its name. None imports atheris or sends a datagram."""

import importlib
import pkgutil
from collections.abc import Iterable
from typing import Protocol, cast

NAMES = tuple(module.name for module in pkgutil.iter_modules(__path__))


class Target(Protocol):
    COVERS: tuple[str, ...]
    """Whose lines count as its coverage: packages, modules, or classes and functions as `module:name`."""

    def seeds(self) -> Iterable[bytes]:
        """Valid inputs, from which the fuzzer sets out."""

    def run(self, data: bytes) -> None:
        """Lets the refusal that the product promises pass, and raises at anything else."""


def load(name: str) -> Target:
    return cast(Target, importlib.import_module(f"{__name__}.{name}"))

"""The tests run side by side. One that is marked `alone` needs the machine to itself, and the others wait."""

import fcntl
from contextlib import ExitStack
from pathlib import Path

import pytest

_SLOW_FOLDERS = ("interop", "web", "sensor", "cli", "conformance", "vision", "sources", "api", "testbench")


def pytest_configure(config):
    config.addinivalue_line("markers", "alone: counts what arrives in real time, so no other test may run meanwhile")
    config.addinivalue_line("markers", "one_camera: its cases share a camera, so each sets all that any changes")


def pytest_collection_modifyitems(config, items):
    """Workers idle while one of them waits to be alone, and at the end. So no long test runs at either time."""
    if hasattr(config, "workerinput"):
        items.sort(key=_turn)


def _turn(item):
    if item.get_closest_marker("alone"):
        return -1
    folders = item.path.relative_to(item.config.rootpath).parts
    return next((turn for turn, folder in enumerate(_SLOW_FOLDERS) if folder in folders), len(_SLOW_FOLDERS))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_protocol(item):
    if not hasattr(item.config, "workerinput"):
        return (yield)
    folder = Path(item.config.option.basetemp).parent  # which all workers share
    with ExitStack() as stack:
        with (folder / "queue.lock").open("w") as queue:  # so that nobody slips past a test that waits to be alone
            fcntl.flock(queue, fcntl.LOCK_EX)
            machine = stack.enter_context((folder / "machine.lock").open("w"))
            fcntl.flock(machine, fcntl.LOCK_EX if item.get_closest_marker("alone") else fcntl.LOCK_SH)
        stack.callback(fcntl.flock, machine, fcntl.LOCK_UN)  # also for any child that has inherited it
        return (yield)

"""The tests run side by side, one worker a core. One that is marked `alone` needs both cores, and the others wait."""

import fcntl
from contextlib import ExitStack
from pathlib import Path

import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "alone: counts what arrives in real time, so no other test may run meanwhile")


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

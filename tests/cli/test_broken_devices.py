"""The real commands under a cap on their address space. tools/bench_refusals.py runs them all, at full size."""

import os
import select
import socket

import pytest

from tools.broken.capped import capped
from tools.broken.cases import CASES, COMMANDS, NO_IMAGE, run
from tools.broken.descriptions import camera, node
from tools.broken.device import MockDevice

NODE_COUNT, MAX_MB = 300, 200
QUICKER = {
    "genicam_xml.nodemap.trail.MAX_SURVEY_STEPS": 25_000,
    "gvsp_server.testbench.client.transaction.MAX_PENDING_READ_S": 0,
}


@pytest.fixture(scope="module")
def commands(private_network):
    with capped(QUICKER) as commands:
        yield commands


def assert_sound(outcome):
    assert outcome.status in (0, 1, 2) and "Traceback" not in outcome.output, outcome.output
    assert outcome.peak_mb < MAX_MB
    if outcome.status == 2:
        assert len(outcome.output.splitlines()) == 1, outcome.output


@pytest.mark.parametrize("name", CASES)
def test_a_broken_device_is_met_with_the_reason(name, commands, tmp_path):
    case = CASES[name]
    outcome = run(commands, case.told_by, case.device(NODE_COUNT), tmp_path, 0.05 if case.reason == NO_IMAGE else 30)
    assert_sound(outcome)
    assert case.reason in outcome.output


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("many long registers", "check"),
        ("many long registers", "inspect"),
        ("a PayloadSize of 4 GB", "check"),
        ("a ZIP that expands hugely", "inspect"),
        ("a ZIP that expands hugely", "serve"),
        ("many tables of registers", "replay"),
    ],
)
def test_the_other_commands_give_the_reason_too(name, command, commands, tmp_path):
    outcome = run(commands, command, CASES[name].device(NODE_COUNT), tmp_path, 0.05)
    assert_sound(outcome)
    assert CASES[name].reason in outcome.output


@pytest.mark.parametrize("way", ["entities", "inclusions", "URLs"])
def test_no_command_opens_what_a_device_points_to(way, commands, tmp_path):
    """Whoever opened the pipe would wait for a writer until they are killed."""
    os.mkfifo(pipe := tmp_path / "pipe.xml")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        file, web = pipe.as_uri(), "http://{}:{}/a.xml".format(*listener.getsockname())
        doctype = f'<!DOCTYPE a SYSTEM "{web}" [<!ENTITY % p SYSTEM "{file}">%p;<!ENTITY e SYSTEM "{file}">]>'
        included = camera(
            "".join(f'<i:include xmlns:i="http://www.w3.org/2001/XInclude" href="{url}"/>' for url in (file, web)),
            prologue=f'<?xml-stylesheet type="text/xsl" href="{file}"?>',
            attributes=f'xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:schemaLocation="a {web}"',
        )
        device = {
            "entities": MockDevice(camera(node("Integer", "Width", Value="&e;"), prologue=doctype)),
            "inclusions": MockDevice(included),
            "URLs": MockDevice(url=file, second_url=web),
        }[way]
        for command in COMMANDS if way == "entities" else ("features", "inspect"):
            assert_sound(run(commands, command, device, tmp_path, 0.05))
        assert not select.select([listener], [], [], 0)[0]

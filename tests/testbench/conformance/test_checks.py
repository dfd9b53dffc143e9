"""Each check passes on a sound device and leaves it as it was, and objects once the device is broken in its respect."""

from concurrent.futures import ThreadPoolExecutor

from gvsp_server.testbench.conformance.checks import CHECKS
from tests.testbench.conformance.breakages import BREAKAGES, PREPARATIONS
from tests.testbench.conformance.rig import Rig

SIDE_BY_SIDE = 24
"""Most of a check's time is spent waiting."""
NOT_ITS_OWN_FINDING = ("a step on the way", "a command on the way", "the check itself", "the device afterwards")
ONLY_A_WARNING = {"heartbeat.default"}
"""An earlier application may have set the value."""


def test_there_is_a_breakage_for_each_check():
    assert sorted(BREAKAGES) == sorted(check.id for check in CHECKS)


def test_every_numbered_behaviour_has_a_check():
    assert {check.number for check in CHECKS} == set(range(1, 109))


def complaint_about(check):
    with Rig() as rig:
        if check.group != "description":
            rig.xml = rig.device.xml  # to download it takes more commands than most checks do
        PREPARATIONS.get(check.id, lambda _: None)(rig)
        before = rig.snapshot()
        report = rig.check(check.id)
        if (sound := report.results[0]).verdict != "pass" or not sound.observations:
            return f"on the sound device: {sound.verdict}, {sound.explanation}"
        if changed := dict(rig.snapshot().items() - before.items()) or report.left_changed:
            return f"left changed: {changed}"
        BREAKAGES[check.id](rig)
        (broken,) = rig.check(check.id, frame_timeout_s=2).results
    expected = "warning" if check.requirement == "should" or check.id in ONLY_A_WARNING else "fail"
    if broken.verdict != expected or broken.observations[-1].subject in NOT_ITS_OWN_FINDING:
        return f"on the broken device: {broken.verdict}, {broken.explanation}"
    return None


def test_a_check_tells_a_sound_device_from_a_broken_one(private_network, monkeypatch):
    monkeypatch.setattr("gvsp_server.gige.history.MAX_BLOCKS", 25)  # so that blocks are discarded soon
    checks = sorted(CHECKS, key=lambda check: not check.is_timed)  # the slow ones first
    with ThreadPoolExecutor(SIDE_BY_SIDE) as pool:
        complaints = list(pool.map(complaint_about, checks))
    # The rigs share one interpreter, which on a busy machine can hold up a timed check. Such a one is run alone.
    alone = {check.id: complaint_about(check) for check, earlier in zip(checks, complaints, strict=True) if earlier}
    assert {name: complaint for name, complaint in alone.items() if complaint} == {}

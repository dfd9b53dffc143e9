"""A small run of the flood benchmark. It judges by counts; the rates are the benchmark's matter."""

from contextlib import closing

from tools.aravis import AravisCamera
from tools.bench_flood import Witness, failures, measure
from tools.floods import Floods


def test_floods_neither_stop_the_device_nor_take_control_from_aravis(lab, tool):
    tool("arv-tool-0.8")
    opened = lab("--source", "pattern", "--size", "320x240")
    (served,) = opened.cameras
    with AravisCamera(served.address) as camera, closing(Floods(opened, camera)) as floods:
        outcomes = dict(measure(Witness(camera, served.process.pid, 20_000), floods, count=2000, seconds=0.1))
        assert outcomes["Malformed datagrams, paced"].read >= 2000
        assert [outcome.lost_heartbeats for outcome in outcomes.values()] == [0] * 6
        camera.stop()
        camera.start()
        assert any(camera.receive() for _ in range(50))
    assert failures(served.url) == 0

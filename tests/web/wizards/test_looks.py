import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from gvsp_server.web.gui_api.wizards.looks import FRESH_S, Lookout


class Scene:
    """Each look takes 0.3 s by its clock."""

    def __init__(self):
        self.now_s, self.looks = 0.0, 0
        self.lookout = Lookout(lambda: self.now_s)

    def take(self):
        self.now_s += 0.3
        self.looks += 1
        return {"problem": ""}

    def ask(self, after=None):
        return self.lookout.newest(self.take, after)


def test_tabs_share_a_look_and_none_gets_it_twice():
    scene = Scene()
    assert [scene.ask(), scene.ask(), scene.ask(after=1)] == [{"problem": "", "number": 1}] * 2 + [{}]
    assert scene.looks == 1


def test_however_often_it_is_asked_it_looks_half_of_the_time():
    scene = Scene()
    while scene.now_s < 60:
        scene.ask()
        scene.now_s += 0.001
    assert scene.looks == pytest.approx(100, abs=1)


def test_nobody_waits_for_the_look_of_another_nor_gets_an_old_one():
    scene, has_begun, may_end = Scene(), threading.Event(), threading.Event()
    scene.ask()
    scene.now_s += 2 * FRESH_S

    def slowly():
        has_begun.set()
        assert may_end.wait(60)
        return {}

    with ThreadPoolExecutor(1) as other_tab:
        slow = other_tab.submit(scene.lookout.newest, slowly, None)
        assert has_begun.wait(60)
        meanwhile = scene.ask()
        may_end.set()
    assert (meanwhile, slow.result(), scene.looks) == ({}, {"number": 2}, 1)


def test_a_look_that_fails_does_not_block_the_next():
    scene = Scene()
    with pytest.raises(ZeroDivisionError):
        scene.lookout.newest(lambda: 1 / 0, None)
    assert scene.ask()["number"] == 1

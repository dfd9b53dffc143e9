import threading

import numpy as np
import pytest

from gvsp_server import CallbackError, Command, Feature, ImageCamera, UserError
from gvsp_server.api import callbacks
from gvsp_server.testbench.client import Camera as Client
from tests.api.frames import PATIENCE_S, noise
from tests.waiting import wait_until


@pytest.fixture
def patient(monkeypatch):
    """On a busy machine, even a quick callback can miss its tenth of a second."""
    monkeypatch.setattr(callbacks, "PATIENCE_S", PATIENCE_S)


@pytest.mark.parametrize(
    ("value", "options", "words"),
    [
        (None, {}, "bool, int, float or str, not NoneType"),
        (11, {"range": (0, 10)}, "takes 0 to 10, not 11"),
        (1, {"range": (0.5, 2.0)}, "needs a float as the value"),
        (1.0, {"range": (2, 1)}, r"must be \(lowest, highest\)"),
        (float("nan"), {}, "not nan"),
        (2**63, {}, "not 9223372036854775808"),
        ("A", {"choices": ["B"]}, "one of B, not 'A'"),
        ("A", {"choices": "AB"}, "list of different names"),
        ("a b", {"choices": ["a b"]}, "no GenICam name"),
        (True, {"unit": "m"}, "for numbers"),
        ("ü" * 129, {}, "up to 256 bytes"),
        (1, {"doc": "\x01"}, "printable"),
        (1, {"read_only": True, "on_change": print}, "not read_only"),
    ],
)
def test_a_bad_declaration_is_refused_with_the_cause(value, options, words):
    with pytest.raises(UserError, match=words):
        Feature("Mine", value, **options)


def test_a_value_keeps_its_feature_s_type():
    gain = Feature("Gain", np.float32(0.5))
    gain.value = np.int64(2)
    assert repr(gain.value) == "2.0"
    with pytest.raises(UserError, match="type int, not True"):
        Feature("Count", 1).value = True


@pytest.mark.parametrize("names", [["Width"], ["Mine", "Mine"], ["Mine", "MineRegister"], ["Root"]])
def test_a_name_that_is_taken_is_refused(names):
    with pytest.raises(UserError, match=f"named {names[-1]} already"):
        ImageCamera(noise(), features=[Feature(name, 1) for name in names]).start()


def test_a_callback_refuses_a_value_with_value_error_and_other_errors_are_surfaced(patient):
    def only_even(value):
        if 4 % value:
            raise ValueError("does not divide 4")

    step = Feature("Step", 1, on_change=only_even)
    camera = ImageCamera(noise(), features=[step]).start()
    with Client.open(camera.address) as client:
        client["Step"] = 2
        with pytest.raises(UserError, match="INVALID_PARAMETER"):
            client["Step"] = 3
        assert camera.errors == []
        with pytest.raises(UserError, match="ERROR"):
            client["Step"] = 0
        assert client["Step"] == step.value == 2
    with pytest.raises(CallbackError, match="the callback of Step raised ZeroDivisionError"):
        camera.close()


def test_slow_callbacks_keep_their_order_and_hold_up_neither_control_nor_stream():
    may_go, seen = threading.Event(), []
    level = Feature("Level", 0, on_change=lambda value: (may_go.wait(PATIENCE_S), seen.append(value)))
    with ImageCamera(noise(), features=[level]) as camera, Client.open(camera.address) as client:
        for value in range(callbacks.MAX_WAITING_CALLS):
            client["Level"] = value
        with pytest.raises(UserError, match="callbacks are waiting"):
            camera.features["Level"] = -1
        assert client.stream().next_image().width == 64
        assert seen == []
        may_go.set()
    assert seen == list(range(callbacks.MAX_WAITING_CALLS))


def test_a_refusal_that_comes_too_late_is_an_error():
    may_go = threading.Event()
    with ImageCamera(noise(), features=[Command("Go", lambda: (may_go.wait(PATIENCE_S), int("x")))]) as camera:
        camera.features.execute("Go")
        may_go.set()
        wait_until(lambda: camera.errors)
        assert isinstance(camera.errors.pop().__cause__, ValueError)


def test_a_callback_s_fault_is_noted_on_the_error_that_it_led_to(patient):
    camera = ImageCamera(noise(), features=[Command("Go", lambda: 1 / 0)])
    with pytest.raises(UserError) as raised, camera:
        camera.features.execute("Go")
    assert "the callback of Go raised ZeroDivisionError" in raised.value.__notes__[0]


def test_a_callback_may_close_the_camera():
    with ImageCamera(noise(), features=[Command("Quit", lambda: camera.close())]) as camera:
        camera.features.execute("Quit")
        camera.wait(PATIENCE_S)
        with pytest.raises(UserError, match="closed"):
            camera.push(noise())

import logging

import pytest

from gvsp_server import health as module
from gvsp_server.errors import UserError
from gvsp_server.health import MAX_REPORTS, Health


@pytest.fixture
def health():
    return Health("the mill", logging.getLogger("gvsp_server.mill"))


def fail(health, error):
    try:
        raise error
    except Exception as raised:
        health.fail(raised)


def test_a_lasting_mishap_is_one_line_though_its_text_changes(health, caplog):
    for number in range(1000):
        fail(health, UserError(f"{number}.png is gone"))
    assert (health.is_failing, health.failures, health.last_error) == (True, 1000, "999.png is gone")
    health.recover()
    assert (health.is_failing, health.failures, health.last_error) == (False, 1000, "999.png is gone")
    assert caplog.messages == ["0.png is gone", "the mill works again"]
    assert "Traceback" not in caplog.text


def test_a_bug_that_comes_and_goes_has_one_traceback_and_few_lines(health, caplog, monkeypatch):
    for _ in range(1000):
        fail(health, KeyError("flour"))
        health.recover()
    lines = ["the mill has crashed, and starts again: KeyError: 'flour'", "the mill works again"]
    assert caplog.messages == lines * MAX_REPORTS
    monkeypatch.setattr(module, "REPORT_SPAN_S", 0)
    fail(health, KeyError("flour"))
    assert (len(caplog.messages), caplog.text.count("Traceback")) == (2 * MAX_REPORTS + 1, 1)


def test_another_fault_in_the_same_outage_is_logged_too(health, caplog):
    fail(health, UserError("no wind"))
    fail(health, KeyError("flour"))
    assert len(caplog.messages) == 2


def test_pauses_grow_to_a_limit_and_begin_anew_after_a_recovery(health):
    pauses_s = []
    health.keep_trying(lambda: 1 / 0, lambda pause_s: pauses_s.append(pause_s) or len(pauses_s) == 8)
    assert pauses_s == pytest.approx([0.001, 0.004, 0.016, 0.064, 0.256, 1.024, 2, 2])
    health.recover()
    health.fail("no wind")
    assert health.pause_s == 0.001

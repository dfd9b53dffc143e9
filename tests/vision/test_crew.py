import threading
from functools import partial

import pytest

from gvsp_server.vision.crew import Crew


@pytest.fixture
def crew():
    crew = Crew(3, "test crew")
    yield crew
    crew.close()


def threads_of(crew, jobs):
    threads = []
    crew.run([lambda: threads.append(threading.current_thread())] * jobs)
    return threads


def test_every_job_runs_once(crew):
    done = []
    crew.run(partial(done.append, number) for number in range(200))
    assert sorted(done) == list(range(200))


def test_the_caller_and_all_helpers_work_at_the_same_time(crew):
    meeting, arrivals = threading.Barrier(3, timeout=30), []
    crew.run([lambda: arrivals.append(meeting.wait())] * 3)
    assert sorted(arrivals) == [0, 1, 2]


def test_resting_helpers_are_not_even_started(crew):
    crew.resting = 2
    assert threads_of(crew, 50) == [threading.current_thread()] * 50
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("test crew")]


def test_after_closing_the_caller_works_alone(crew):
    crew.close()
    assert threads_of(crew, 5) == [threading.current_thread()] * 5


@pytest.mark.parametrize("caller_fails", [True, False])
def test_a_failure_is_raised_once_the_other_jobs_have_ended(crew, caller_fails):
    caller, meeting, ended = threading.current_thread(), threading.Barrier(3, timeout=30), []

    def job():
        meeting.wait()
        if (threading.current_thread() is caller) == caller_fails:
            raise OSError("broken")
        threading.Event().wait(0.02)
        ended.append(True)

    with pytest.raises(OSError, match="broken"):
        crew.run([job] * 3)
    assert len(ended) == (2 if caller_fails else 1)

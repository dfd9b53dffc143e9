import io
import logging
import shutil
import tarfile
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from gvsp_server.sensor.system import logs
from gvsp_server.sensor.system.logs import LogBook, LogEntry

NAMES = {"camera.log", "stereo.log", "dynamics.log", "hand_eye.log", "gige.log", "ptp.log", "api.log", "system.log"}
camera = logging.getLogger("gvsp_server.sensor.camera")


@pytest.fixture
def folder(tmp_path, caplog):
    caplog.set_level(logging.DEBUG, "gvsp_server")
    return tmp_path / "state" / "logs"


@pytest.fixture
def book(folder):
    with LogBook(folder) as book:
        yield book


@pytest.fixture
def small_files(monkeypatch):
    monkeypatch.setattr(logs, "MAX_FILE_BYTES", 1000)


def messages(book, limit=1000):
    return [entry.message for entry in book.entries("camera.log", limit)]


def archived(book):
    with tarfile.open(fileobj=io.BytesIO(book.archive()), mode="r:gz") as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def test_all_logs_are_there_before_anything_is_logged(book):
    assert {(file.name, file.size) for file in book.files()} == {(name, 0) for name in NAMES}
    assert (book.raw("ptp.log"), book.entries("ptp.log", 10)) == (b"", [])
    assert archived(book) == {f"logs/{name}": b"" for name in NAMES}


@pytest.mark.parametrize(
    ("logger", "name", "component"),
    [
        ("gvsp_server.sensor.camera", "camera.log", "rc_camera"),
        ("gvsp_server.sources.video", "camera.log", "rc_camera"),
        ("gvsp_server.sensor.matching", "stereo.log", "rc_stereomatching"),
        ("gvsp_server.vision.stereo", "stereo.log", "rc_stereomatching"),
        ("gvsp_server.gige.control", "gige.log", "rc_gev_server"),
        ("gvsp_server.gige.ptp.port", "ptp.log", "rc_ptp"),
        ("gvsp_server.web", "api.log", "rc_api"),
        ("gvsp_server.webcam", "system.log", "rc_system"),
        ("gvsp_server", "system.log", "rc_system"),
    ],
)
def test_a_message_goes_to_its_components_file_alone(book, logger, name, component):
    before_s = time.time()
    logging.getLogger(logger).warning("%d%% done", 50)
    (entry,) = book.entries(name, 10)
    assert entry == LogEntry(component, "WARN", "50% done", entry.timestamp)
    assert before_s - 0.002 < entry.timestamp <= time.time()
    assert [(file.name, file.size) for file in book.files() if file.size] == [(name, len(book.raw(name)))]


def test_levels_have_the_manuals_names_and_debug_is_left_out(book):
    for level in (10, 20, 25, 30, 40, 50):
        camera.log(level, "message")
    assert [entry.level for entry in book.entries("camera.log", 10)] == ["INFO", "INFO", "WARN", "ERROR", "FATAL"]


def test_the_raw_log_is_text_for_people(book):
    camera.handle(logging.makeLogRecord({"name": camera.name, "levelno": 20, "msg": "Größe\nb", "created": 86400.25}))
    assert book.raw("camera.log").decode() == "1970-01-02T00:00:00.250Z INFO  rc_camera: Größe\n\tb\n"


@pytest.mark.parametrize("separator", ["\n", "\r", "\r\n", "\x85", "\u2028", "\x1b[1G", "\0", "\udc80"], ids=ascii)
def test_a_message_cannot_forge_an_entry(book, separator, monkeypatch):
    monkeypatch.setattr(logging.getLogger("gvsp_server"), "propagate", False)  # xdist cannot report a surrogate
    camera.info("hello%s2030-01-01T00:00:00.000Z FATAL rc_camera: forged", separator)
    (entry,) = book.entries("camera.log", 10)
    assert (entry.level, entry.message[:5], entry.message[-6:]) == ("INFO", "hello", "forged")
    first, *further = book.raw("camera.log").decode().splitlines()
    assert first.isprintable()
    assert all(line.startswith("\t") for line in further)


def test_a_traceback_stays_with_its_entry(book):
    camera.error("failed", exc_info=ValueError("the cause"))
    assert messages(book) == ["failed\nValueError: the cause"]


def test_a_huge_message_keeps_its_beginning_and_its_end(book):
    camera.info("begin %s end", "x" * 10**6)
    (message,) = messages(book)
    assert (message[:5], message[-3:]) == ("begin", "end")
    assert len(message) < 9000


def test_the_files_stay_small_and_the_last_entries_are_read_across_them(book, folder, small_files):
    for number in range(200):
        camera.info("%d", number)
    assert {path.name for path in folder.iterdir()} == {"camera.log", "camera.log.1", "camera.log.2"}
    assert max(path.stat().st_size for path in folder.iterdir()) <= 1000
    assert messages(book, 40) == [str(number) for number in range(160, 200)]
    assert (messages(book, 0), messages(book, -1), messages(book, 10**30)) == ([], [], messages(book))
    assert archived(book).items() >= {(f"logs/{path.name}", path.read_bytes()) for path in folder.iterdir()}


def test_a_reader_sees_no_gap_while_the_files_rotate(book, small_files):
    with ThreadPoolExecutor() as pool:
        writing = pool.submit(lambda: [camera.info("%d", number) for number in range(500)])
        snapshots = [list(map(int, messages(book))) for _ in range(100)]
        writing.result()
    for numbers in filter(None, [*snapshots, list(map(int, messages(book)))]):
        assert numbers == list(range(numbers[0], numbers[-1] + 1))


def test_a_restart_carries_on_after_damaged_lines(folder):
    with LogBook(folder):
        camera.info("before")
    camera.info("while off")
    with (folder / "camera.log").open("ab") as file:
        file.write(b"\xff\0\0\n\torphan\n2030-13-45T00:00:00.000Z INFO  rc_camera: no date\n2030-01-")
    with LogBook(folder) as book:
        camera.info("after")
    assert messages(book) == ["before", "after"]
    assert "\N{REPLACEMENT CHARACTER}" in book.raw("camera.log").decode()


def test_a_full_disk_is_survived_in_silence_and_the_gap_is_noted(book, folder, capsys):
    folder.mkdir(parents=True)
    (folder / "camera.log").symlink_to("/dev/full")
    camera.info("lost")
    camera.info("lost too")
    (folder / "camera.log").unlink()
    camera.info("kept")
    camera.info("kept too")
    assert messages(book) == ["entries lost because this file could not be written: 2", "kept", "kept too"]
    assert capsys.readouterr().err == ""


def test_a_deleted_folder_is_made_again(book, folder):
    camera.info("deleted")
    shutil.rmtree(folder)
    camera.info("new")
    assert messages(book) == ["new"]


@pytest.mark.parametrize("name", ["../secret", "secret", "camera.log.1", "", "\0"])
def test_only_listed_names_can_be_read(book, folder, name):
    camera.info("makes the folder")
    for path in (folder / "secret", folder.parent / "secret", folder / "camera.log.1"):
        path.write_text("secret")
    with pytest.raises(KeyError):
        book.raw(name)
    with pytest.raises(KeyError):
        book.entries(name, 1)

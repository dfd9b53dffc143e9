"""Each `start` makes its kernel anew, as another process would. tests/release/ has a read-only install."""

import logging
import runpy

import numba
import pytest

from gvsp_server.vision import kernel_cache

SOURCE = "from gvsp_server.vision.kernel import kernel\n\n@kernel\ndef scale(value):\n    return value * {}\n"


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    (tmp_path / "install").mkdir()
    (tmp_path / "install" / "scale.py").write_text(SOURCE.format(2))
    return tmp_path / "install"


def start(install):
    for remembered in (kernel_cache._folders_for, kernel_cache._edition_of, kernel_cache._tell_once):
        remembered.cache_clear()
    return runpy.run_path(str(install / "scale.py"), run_name=__name__)["scale"]


def run(install, value=7):
    """The result, and whether the code came from the cache."""
    scale = start(install)
    return scale(value), bool(scale.stats.cache_hits)


def test_an_upgrade_replaces_the_code(install):
    assert [run(install), run(install)] == [(14, False), (14, True)]
    (install / "scale.py").write_text(SOURCE.format(3))
    assert [run(install), run(install)] == [(21, False), (21, True)]
    assert len(list(install.glob("__pycache__/*"))) == 1


def test_a_change_to_a_module_beside_it_compiles_again(install):
    run(install)
    assert not start(install)._cache.is_cold
    (install / "constants.py").write_text("FACTOR = 3")
    assert start(install)._cache.is_cold


def test_another_numba_compiles_again(install, monkeypatch):
    run(install)
    monkeypatch.setattr(numba, "__version__", "99.0")
    assert start(install)._cache.is_cold


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:900] + bytes(16) + data[916:]])
def test_a_damaged_file_is_replaced(install, damage):
    run(install)
    (path,) = install.glob("__pycache__/*")
    path.write_bytes(damage(path.read_bytes()))
    assert [run(install), run(install)] == [(14, False), (14, True)]


def test_two_first_starts_keep_what_each_has_compiled(install):
    first, second = start(install), start(install)
    assert (first(7), second(0.25)) == (14, 0.5)
    assert [run(install), run(install, 0.25)] == [(14, True), (0.5, True)]


def test_without_any_folder_one_warning_names_the_remedy(install, tmp_path, caplog):
    (install / "__pycache__").touch()
    (tmp_path / "user").touch()
    scale = start(install)
    with caplog.at_level(logging.WARNING):
        assert (scale(7), scale(0.25), scale._cache.is_cold) == (14, 0.5, False)
    assert ["NUMBA_CACHE_DIR" in message for message in caplog.messages] == [True]

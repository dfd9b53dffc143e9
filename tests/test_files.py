import errno
import os
import stat
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import Mock

import pytest

from gvsp_server.files import replace_file, replacing


def test_a_write_that_fails_leaves_the_old_file_and_no_draft(tmp_path):
    (path := tmp_path / "a").write_bytes(b"old")
    with pytest.raises(OSError, match="No space") as caught, replacing(path) as file:
        file.write(b"new")
        Path("/dev/full").write_bytes(b"new")
    assert (caught.value.filename, path.read_bytes(), list(tmp_path.iterdir())) == (path, b"old", [path])


def test_a_link_and_the_permissions_stay(tmp_path):
    (path := tmp_path / "a").touch(0o600)
    (link := tmp_path / "link").symlink_to("a")
    replace_file(link, b"new")
    assert (link.is_symlink(), path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (True, b"new", 0o600)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        replace_file(path, b"new")
        assert (reader.read(), path.is_fifo()) == (b"new", True)


@pytest.mark.parametrize(("number", "expected"), [(errno.EBUSY, b"new"), (errno.ENOSPC, b"old")])
def test_a_file_that_cannot_be_swapped_is_overwritten_unless_the_disk_is_full(tmp_path, monkeypatch, number, expected):
    (path := tmp_path / "a").write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", Mock(side_effect=OSError(number, os.strerror(number))))
    with pytest.raises(OSError, match="No space") if number == errno.ENOSPC else nullcontext():
        replace_file(path, b"new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (expected, [path])

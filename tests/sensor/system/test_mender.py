"""Artifacts come from mender-artifact, and are then taken apart and damaged with the standard library."""

import gzip
import hashlib
import io
import json
import lzma
import subprocess
import tarfile
import tracemalloc
from functools import cache
from itertools import count
from random import Random
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.sensor.system import mender
from gvsp_server.sensor.system.mender import ArtifactError, read_artifact

NAME = "rc_visard_v1.6.1"
IMAGE = Random(0).randbytes(3000)
PAYLOAD = "data/0000.tar.gz"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("artifacts")
    (folder / "root.ext4").write_bytes(IMAGE)
    return folder


@pytest.fixture(scope="module")
def write(tool, folder):
    numbers = count()

    @cache
    def write(*options, kind="rootfs-image", name=NAME, file="root.ext4"):
        path = folder / f"{next(numbers)}.mender"
        command = [tool("mender-artifact"), "write", kind, "-t", "rc_visard", "-n", name, "-f", file, "-o", path]
        subprocess.run([*command, *options], cwd=folder, check=True, capture_output=True)
        return path.read_bytes()

    return write


@pytest.fixture
def parts(write):
    return untar(write())


def untar(data):
    with tarfile.open(fileobj=io.BytesIO(data)) as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def tar(files, **options):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w", **options) as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def tar_header(name, size, kind=tarfile.REGTYPE):
    member = tarfile.TarInfo(name)
    member.size, member.type = size, kind
    return member.tobuf(tarfile.GNU_FORMAT)


def sha256(data):
    return hashlib.sha256(data).hexdigest().encode()


def reissued(parts, name, data):
    """With a manifest that agrees to the change."""
    return tar(parts | {name: data, "manifest": parts["manifest"].replace(sha256(parts[name]), sha256(data))})


def read(data):
    return read_artifact(io.BytesIO(data))


def refusal(data):
    with pytest.raises(ArtifactError) as caught:
        read(data)
    assert str(caught.value).isprintable()
    return str(caught.value)


@pytest.mark.parametrize("version", ["2", "3"])
@pytest.mark.parametrize("compression", ["gzip", "lzma", "none"])
def test_every_format_and_compression_gives_the_name(write, version, compression):
    assert read(write("--version", version, "--compression", compression)) == NAME


def test_a_signed_artifact_is_read_without_its_key(write, tool, folder):
    generate = [tool("openssl"), "ecparam", "-genkey", "-name", "prime256v1", "-noout", "-out", folder / "key.pem"]
    subprocess.run(generate, check=True)
    signed = write("--key", "key.pem")
    assert "manifest.sig" in untar(signed)
    assert read(signed) == NAME


def test_a_module_with_several_files_long_names_and_a_script_is_read(write, folder):
    long_name, script = "x" * 150, "ArtifactInstall_Enter_00"
    (folder / long_name).write_bytes(b"")
    (folder / script).write_text("#!/bin/sh\n")
    artifact = write("-T", "files", "-f", long_name, "-s", script, kind="module-image", name="Größe 2")
    assert read(artifact) == "Größe 2"


def test_an_augmented_artifact_has_its_second_manifest_verified(write, folder):
    (folder / "extra").write_bytes(b"extra")
    artifact = write("-T", "files", "--augment-type", "delta", "--augment-file", "extra", kind="module-image")
    assert read(artifact) == NAME
    assert "'header-augment.tar.gz' does not match" in refusal(tar(untar(artifact) | {"header-augment.tar.gz": b""}))


@pytest.mark.parametrize("dialect", [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_long_names_are_read_in_both_dialects_of_tar(parts, dialect):
    parts["manifest"] = parts["manifest"].replace(b"root.ext4", b"x" * 200)
    assert read(tar(parts | {PAYLOAD: gzip.compress(tar({"x" * 200: IMAGE}, format=dialect))})) == NAME


@pytest.mark.parametrize("compression", ["gzip", "lzma", "none"])
def test_a_stream_that_cannot_seek_and_gives_a_few_bytes_at_a_time_is_read(write, compression):
    source = io.BytesIO(write("--version", "3", "--compression", compression))
    assert read_artifact(SimpleNamespace(read=lambda _: source.read(7))) == NAME


def test_memory_does_not_grow_with_the_payload(write, folder):
    with (folder / "large.ext4").open("wb") as file:
        file.truncate(48 << 20)
    artifact = write(file="large.ext4")
    tracemalloc.start()
    try:
        assert read(artifact) == NAME
        assert tracemalloc.get_traced_memory()[1] < 4 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": b'{"format": "mender", "version": 3}'}, "'version' does not match its checksum"),
        ({"version": b'{"format": "mender", "version": 1}'}, "has format 1; write it in format 2 or 3"),
        ({"version": b"[" * 100_000}, "no Mender artifact"),
        ({"manifest": None}, "has 'header.tar.gz' where 'manifest' belongs"),
        ({"manifest": b"rubbish"}, "line 1 of the manifest"),
        ({"manifest": bytes(2 << 20)}, "the limit is 1 MiB"),
        ({"manifest": b"".join(b"%064d  %d\n" % (n, n) for n in range(1025))}, "more than 1024 files"),
        ({"header.tar.gz": gzip.compress(b"other")}, "'header.tar.gz' does not match its checksum"),
        ({"header.tar.gz": None}, "'data/0000.tar.gz' does not belong at its place"),
        ({"run\nme": b""}, r"'run\nme' does not belong"),
        ({PAYLOAD: None}, "'data/0000/root.ext4' is in the manifest, but missing"),
        ({PAYLOAD: gzip.compress(tar({"root.ext4": IMAGE[::-1]}))}, "'data/0000/root.ext4' does not match"),
        ({PAYLOAD: gzip.compress(tar({"root.ext4": IMAGE, "more": b""}))}, "'data/0000/more' is not in the manifest"),
        ({PAYLOAD: gzip.compress(tar({"root.ext4": IMAGE}))[:-4]}, "cannot be decompressed: it ends too early"),
        ({PAYLOAD: gzip.compress(tar({"root.ext4": IMAGE}) + bytes(9 << 20))}, "goes on after its end"),
        ({PAYLOAD: b"plain text"}, "data/0000.tar.gz cannot be decompressed"),
        ({PAYLOAD: gzip.compress(tar_header("root.ext4", 0, tarfile.SYMTYPE))}, "not a regular file"),
        ({PAYLOAD: gzip.compress(tar_header("root.ext4", (8 << 30) + 1))}, "more than the limit of 8192 MiB"),
        ({PAYLOAD: gzip.compress(tar_header("pax", 1 << 30, tarfile.XHDTYPE))}, "the limit is 1 MiB"),
        ({PAYLOAD: gzip.compress(tar_header("folder", 0, tarfile.DIRTYPE) * 3000)}, "limit of 1024 files"),
        ({PAYLOAD: None, "data/0000.tar.zst": b""}, "compression of data/0000.tar.zst is not supported"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_artifact_is_refused_with_its_cause(parts, change, cause):
    assert cause in refusal(tar({name: data for name, data in (parts | change).items() if data is not None}))


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "truncated"), (b"text " * 999, "no tar archive"), (tar({}), "no Mender"), (tar({"a": b""}), "no Mender")],
    ids=["empty", "text", "empty tar", "other tar"],
)
def test_another_kind_of_file_is_refused(data, cause):
    assert cause in refusal(data)


def test_a_cut_anywhere_before_the_end_mark_is_noticed(write):
    for length in range(0, len(write()) - 512, 61):
        assert "truncated" in refusal(write()[:length])


def test_the_limit_counts_all_payloads_together(parts, monkeypatch):
    monkeypatch.setattr(mender, "MAX_UNPACKED_BYTES", 1 << 20)
    zeros = bytes(600_000)
    for index in (1, 2):
        parts["manifest"] += b"%s  data/%04d/zeros\n" % (sha256(zeros), index)
        parts[f"data/{index:04}.tar.gz"] = gzip.compress(tar({"zeros": zeros}))
    assert "data/0002.tar.gz unpacks to more than the limit" in refusal(tar(parts))


def test_a_header_that_unpacks_too_far_is_refused(parts):
    bomb = gzip.compress(tar_header("header-info", 17 << 20))
    assert "more than the limit of 16 MiB" in refusal(reissued(parts, "header.tar.gz", bomb))


def test_an_xz_stream_cannot_claim_more_memory_than_the_limit(parts, monkeypatch):
    monkeypatch.setattr(mender, "MAX_XZ_MEMORY_BYTES", 512 << 10)
    del parts[PAYLOAD]
    parts["data/0000.tar.xz"] = lzma.compress(tar({"root.ext4": IMAGE}), preset=1)  # a dictionary of 1 MiB
    assert "Memory usage limit" in refusal(tar(parts))


@pytest.mark.parametrize("name", ["x" * 129, "two\nlines", "\x1b[2J", "\ud800", " ", None, 7, ["v1"]], ids=ascii)
def test_a_name_that_cannot_be_shown_is_refused(parts, name):
    info = json.dumps({"artifact_provides": {"artifact_name": name}}).encode()
    assert "name" in refusal(reissued(parts, "header.tar.gz", gzip.compress(tar({"header-info": info}))))


@settings(max_examples=300)
@given(compression=st.sampled_from(["gzip", "lzma", "none"]), is_inside=st.booleans(), random=st.randoms())
def test_a_mutation_is_refused_or_has_left_the_name_and_the_image_alone(write, compression, is_inside, random):
    def mutated(data):
        start = random.randrange(len(data))
        return data[:start] + random.randbytes(random.randrange(4)) + data[start + random.randrange(4) :]

    parts = untar(artifact := write("--version", "3", "--compression", compression))
    victim = random.choice(list(parts))
    artifact = tar(parts | {victim: mutated(parts[victim])}) if is_inside else mutated(artifact)
    try:
        name = read(artifact)
    except ArtifactError as error:
        assert str(error).isprintable()
    else:
        *_, payload = untar(artifact).values()
        assert (name, untar(payload)) == (NAME, {"root.ext4": IMAGE})

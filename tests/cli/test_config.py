from ipaddress import IPv4Address
from pathlib import Path

import click
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.cli import serve
from gvsp_server.cli.config import Config, read_config
from gvsp_server.errors import UserError

SAMPLE = """\
# Zelle 2, Größe wie im Werk
serial = "0042"
max-fps = 10
link_speed = 100
quiet = true

[parameters.rc_camera]
fps = 5.0
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("cell") / "camera.toml"


def read(path, content, command=serve.command):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_config(path, command)


def parsed(config, *arguments, command=serve.command):
    command = click.Command("serve", params=[option for option in command.params if option.name != "config"])
    return command.make_context("serve", list(arguments), default_map=config.options).params


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_reads_the_same_however_it_was_saved(path, encoding, line_end):
    options = {"serial": "0042", "max_fps": "10", "link_speed": 100, "quiet": True}
    assert read(path, SAMPLE.replace("\n", line_end).encode(encoding)) == Config(options, {"rc_camera": {"fps": 5.0}})


def test_the_file_means_what_the_flags_mean_and_yields_to_them(path):
    config = read(path, 'address = "127.0.0.9"\nsize = "64x48"\nclock-offset = -2\nmax-fps = 7.5\nserial = "1"')
    values = parsed(config, "--serial", "2")
    expected = {"address": IPv4Address("127.0.0.9"), "size": (64, 48), "clock_offset": -2, "max_fps": 7.5}
    assert values.items() >= (expected | {"serial": "2"}).items()


def test_an_empty_file_sets_nothing(path):
    assert read(path, "") == Config({}, {})


@pytest.mark.parametrize(
    ("key", "written", "meant"),
    [
        ("source", "frames", "{folder}/frames"),
        ("source", "./room", "{folder}/room"),
        ("source", "sbs:m²/Ä.png", "sbs:{folder}/m²/Ä.png"),
        ("source", "mono:~/a.mp4", "mono:{home}/a.mp4"),
        *(("source", same, same) for same in ("room", "wall", "pattern", "webcam", "mono:webcam:1", "/dev/video0")),
        ("calibration", "../rig.yaml", "{folder}/../rig.yaml"),
        ("calibration", "none", "none"),
        ("serial", "frames", "frames"),
    ],
)
def test_paths_start_at_the_file_and_other_words_stay(path, monkeypatch, key, written, meant):
    monkeypatch.chdir(path.parent.parent)
    config = read(Path(path.parent.name, path.name), f'{key} = "{written}"')
    assert config.options == {key: meant.format(folder=path.parent, home=Path.home())}


def test_keys_are_the_flags_names_and_a_repeatable_flag_takes_a_list(path):
    options = [click.Option(["--in", "inputs"], type=click.Path(), multiple=True), click.Option(["--config"])]
    command = click.Command("other", params=options)
    assert parsed(read(path, 'in = ["a", "/b"]', command), command=command)["inputs"] == (f"{path.parent}/a", "/b")
    with pytest.raises(UserError, match="there is no option 'config'"):
        read(path, 'config = "another.toml"', command)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('seriel = "1"', "no option 'seriel'; did you mean serial?"),
        ("MAX_FPS = 1", "did you mean max-fps?"),
        ("zzz = 1", "choose from "),
        ("[parameter.rc_camera]", "did you mean parameters?"),
        ("[rc_stereomatching]", "[parameters.<node>]"),
        ("[parameters]\nfps = 3", "a table for each node"),
        ("parameters = 3", "a table for each node"),
        ("serial = 42", "serial must be a text in quotes"),
        ('quiet = "false"', "quiet must be true or false"),
        ("link-speed = true", "must be a whole number"),
        ("link-speed = 1.5", "must be a whole number"),
        ("link-speed = -1", "-1 is not in the range"),
        ('model = "161m"', "'161m' is not one of"),
        ("size = [640, 480]", "size must be a text"),
        ('size = "large"', "write one like 640x480"),
        ("max-fps = nan", "nan is not between"),
        ("clock-offset = 1" + "0" * 400, "too large"),
        ("own_interface = true", "own_interface is set twice"),
        ('source = ""', "source is empty"),
        (r'source = "C:\new"', "single quotes"),
        (r'source = "C:\Users"', "single quotes"),
        ("source = room", 'name = "text"'),
        ('source = "room', 'name = "text"'),
        ("source = “room”", r"replace '\u201c'"),
        ("# " + "x" * 5000, "longer than 4096 characters"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_is_named_with_its_file_and_line(path, line, cause):
    with pytest.raises(UserError) as caught:
        read(path, f"# serial = 1\nown-interface = true\n{line}")
    assert str(caught.value).startswith(f"{path}, line 3: ")
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('\nvendor = "Müller"'.encode("cp1252"), "line 2: is not UTF-8"),
        ("\n" * 70_000, "larger than 64 KiB"),
        ("a = " + "[\n" * 9000, "nested too deeply"),
    ],
    ids=["code page", "size", "nesting"],
)
def test_a_file_that_cannot_be_parsed_safely_is_refused(path, content, cause):
    with pytest.raises(UserError, match=cause):
        read(path, content)


@pytest.mark.parametrize("name", ["absent.toml", "."])
def test_a_path_that_is_no_file_is_refused(tmp_path, name):
    with pytest.raises(UserError, match="cannot be read"):
        read_config(tmp_path / name, serve.command)


@given(start=st.integers(0, len(SAMPLE)), length=st.integers(0, 9), text=st.text(max_size=4))
def test_an_edited_file_is_accepted_by_the_command_or_refused_in_one_line(path, start, length, text):
    try:
        config = read(path, SAMPLE[:start] + text + SAMPLE[start + length :])
    except UserError as error:
        assert str(error).startswith(str(path))
        assert str(error).isprintable()
    else:
        assert parsed(config).keys() >= config.options.keys()

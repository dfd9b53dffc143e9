"""`--config`: a TOML file with a command's options, and the nodes' first parameters in `[parameters.<node>]`."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from gvsp_server.errors import UserError
from gvsp_server.sources.text import decode, slip_in

MAX_FILE_BYTES = 64 << 10
MAX_LINE_LENGTH = 4096
"""The parser's time and memory grow with the square of a dotted key's length."""

_PARAMETERS = "parameters"
_BEFORE_COMMENT = re.compile(r"""^(?:"(?:\\.|[^"\\])*+"|'[^']*+'|[^#])*+""")
_SOURCE = re.compile(r"(mono:|sbs:)?(.*)")
_NOT_PATHS = {"source": re.compile(r"room|wall|pattern|webcam(:[0-9]+)?"), "calibration": re.compile("none")}
_KINDS: tuple[tuple[type[Any], tuple[type, ...], str], ...] = (
    (click.types.BoolParamType, (bool,), "true or false, without quotes"),
    (click.types.IntParamType, (int,), "a whole number, without quotes"),
    (click.types.FloatParamType, (int, float), "a number, without quotes"),
    (click.types.FuncParamType, (str, int, float), "a text in quotes, or a number"),
    (object, (str,), "a text in quotes"),
)


@dataclass(frozen=True)
class Config:
    options: dict[str, object]
    """A `default_map` for the command."""
    parameters: dict[str, dict[str, object]]
    """By node, and not yet checked against it."""


def read_config(path: Path, command: click.Command) -> Config:
    """Raises `UserError` with the file, the line and the cause."""
    text = _read_text(path)
    known = _options_of(command)
    options: dict[str, object] = {}
    parameters: dict[str, dict[str, object]] = {}
    for key, value in _parse(text, path).items():
        try:
            if key == _PARAMETERS:
                parameters = _tables_in(value)
                continue
            option = known.get(key.replace("_", "-"))
            if option is None:
                raise ValueError(f"there is no option {key!r}; {_suggestion(key, value, list(known))}")
            if option.name in options:
                raise ValueError(f"{key} is set twice; remove one")
            options[str(option.name)] = _default_for(option, key, value, path.absolute().parent)
        except ValueError as error:
            raise UserError(f"{_place_of(key, text, path)}: {error}") from None
    return Config(options, parameters)


def _read_text(path: Path) -> str:
    """Unlike a calibration, this holds names and paths, so no character is normalised and no code page guessed."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UserError(f"{path}: cannot be read ({error.strerror}); check the path and its permissions") from None
    if len(data) > MAX_FILE_BYTES:
        raise UserError(f"{path}: is larger than {MAX_FILE_BYTES >> 10} KiB; name a TOML file with options")
    text = decode(data, guesses=False)
    for number, line in enumerate(text.split("\n"), 1):
        if "\N{REPLACEMENT CHARACTER}" in _BEFORE_COMMENT.findall(line[:MAX_LINE_LENGTH])[0]:
            raise UserError(f"{path}, line {number}: is not UTF-8; save the file as UTF-8")
    return text


def _parse(text: str, path: Path) -> dict[str, object]:
    import tomllib

    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_LENGTH:
            raise UserError(f"{path}, line {number}: is longer than {MAX_LINE_LENGTH} characters; shorten it")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise UserError(f"{path}: is nested too deeply; write each option as name = value") from None
    except tomllib.TOMLDecodeError as error:
        cause, _, position = str(error).rpartition(" (at ")
        found = re.search(r"line (\d+)", position)
        number = int(found[1]) if found else text.rstrip().count("\n") + 1
        line = lines[number - 1]
        remedy = slip_in(line, is_first=not "".join(lines[: number - 1]).strip()) or _syntax_remedy(line)
        raise UserError(f"{path}, line {number}: {cause} in {line[:80]!r}; {remedy}") from None


def _syntax_remedy(line: str) -> str:
    if "\\" in line:
        return "put a path with backslashes in 'single quotes'"
    return 'write each option once, as name = "text", name = 1.5 or name = true'


def _options_of(command: click.Command) -> dict[str, click.Option]:
    """An option that acts before the others, as --config itself does, cannot be set by the file."""
    options = (it for it in command.params if isinstance(it, click.Option) and it.expose_value and not it.is_eager)
    flags = ((flag, option) for option in options for flag in option.opts if flag.startswith("--"))
    return {flag[2:]: option for flag, option in flags if flag != "--config"}


def _suggestion(key: str, value: object, known: list[str]) -> str:
    from difflib import get_close_matches

    if close := get_close_matches(key.lower().replace("_", "-"), [*known, _PARAMETERS], 1):
        return f"did you mean {close[0]}?"
    if isinstance(value, dict):
        return f"options go before the first table, and a node's parameters in [{_PARAMETERS}.<node>]"
    return f"choose from {', '.join(known)}, or put it in [{_PARAMETERS}.<node>]"


def _tables_in(value: object) -> dict[str, dict[str, object]]:
    if not isinstance(value, dict) or not all(isinstance(table, dict) for table in value.values()):
        raise ValueError(f"parameters go in a table for each node, such as [{_PARAMETERS}.rc_camera]")
    return value


def _default_for(option: click.Option, key: str, value: object, folder: Path) -> object:
    if option.multiple:
        return [_checked(option, key, item, folder) for item in (value if isinstance(value, list) else [value])]
    return _checked(option, key, value, folder)


def _checked(option: click.Option, key: str, value: object, folder: Path) -> object:
    """Returns what the command line would have held. Click converts it again, but no longer knows the line."""
    types, wanted = next((types, wanted) for kind, types, wanted in _KINDS if isinstance(option.type, kind))
    if type(value) not in types:
        raise ValueError(f"{key} must be {wanted}")
    if str in types:
        text = str(value)
        if re.search(r"[\0-\x1f]", text):
            raise ValueError(f"{key} holds a control character; put a path with backslashes in 'single quotes'")
        value = _anchored(option, text, folder)
    try:
        option.type.convert(value, None, None)
    except (click.BadParameter, OverflowError) as error:
        raise ValueError(f"{key}: {error}") from None
    return value


def _anchored(option: click.Option, text: str, folder: Path) -> str:
    """Makes a relative path start at the file's folder."""
    prefix = ""
    if option.name == "source" and (match := _SOURCE.fullmatch(text)):
        prefix, text = match.groups("")
    elif not isinstance(option.type, click.Path) and getattr(option.type, "func", None) is not Path:
        return text
    if not text:
        raise ValueError(f"{option.opts[-1].lstrip('-')} is empty; name a path, or remove the line")
    if (words := _NOT_PATHS.get(str(option.name))) and words.fullmatch(text):
        return prefix + text
    return f"{prefix}{folder / os.path.expanduser(text)}"  # noqa: PTH111 - Path.expanduser raises on an unknown user


def _place_of(key: str, text: str, path: Path) -> str:
    """The parser keeps no positions. Options stand before all tables, so the first line with the key is the one."""
    match = re.search(rf"""(?m)^[ \t\[]*["']?{re.escape(key)}["']?[ \t]*[=.\]]""", text)
    line = match and text.count("\n", 0, match.start()) + 1
    return f"{path}, line {line}" if line else str(path)

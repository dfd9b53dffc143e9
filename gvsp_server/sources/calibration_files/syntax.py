"""Flattens YAML, JSON, XML and lines of `name: numbers` into entries.

OpenCV's own reader is not used: it knows no byte-order mark, wants its header, and has no limit on nesting.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import yaml
from lxml import etree

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.entries import Entry, plain_key
from gvsp_server.sources.calibration_files.text import read_text

MAX_DEPTH = 16
MAX_VALUES = 50_000
"""Counted with YAML's aliases expanded, which can turn a few lines into billions of values."""

_MERE_HEADINGS = {"opencvstorage", "rosparameters", "calibration", "stereo", "intrinsics", "extrinsics"}
_YAML_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TITLES = re.compile(r"\A(?:[ ]*+(?:\w[^:\n]*+|#.*)?\n){1,40}")
_LINE = re.compile(r"""[\s"]*([A-Za-z_][\w.]*)"?(?:\s*[:=;,|]|\s|$)(.*)""")


def read_entries(path: Path) -> list[Entry]:
    text = read_text(path)
    suffix = path.suffix.lower()
    if suffix == ".xml" or text.lstrip().startswith("<"):
        entries = list(_xml_entries(path, _parse_xml(path, text), ()))
    elif suffix in (".yaml", ".yml", ".json") or text.lstrip().startswith(("%YAML", "{")):
        entries = list(_Yaml(path).entries(text))
    else:
        entries = list(_line_entries(path, text))
    if not entries:
        raise UserError(f"{path}: holds no named values; put the calibration in it, or remove it")
    return entries


def _name(names: tuple[str, ...]) -> str:
    """Leaves out what says nothing: headings that only group, and the `data` of a matrix."""
    if len(names) > 1 and names[-1].casefold() == "data":
        names = names[:-1]
    return ".".join([*(name for name in names[:-1] if plain_key(name) not in _MERE_HEADINGS), names[-1]])


def _too_deep(path: Path) -> UserError:
    return UserError(f"{path}: is nested more than {MAX_DEPTH} deep; keep only the cameras' parameters in it")


def _line_entries(path: Path, text: str) -> Iterator[Entry]:
    for number, line in enumerate(text.split("\n"), 1):
        if match := _LINE.match(line):
            yield Entry(path, number, match[1], match[2].partition("#")[0])


def _parse_xml(path: Path, text: str) -> etree._Element:
    if "<!ENTITY" in text:
        raise UserError(f"{path}: declares XML entities, which are not read; write their values out")
    # The declaration may name an encoding that the text no longer has. Line breaks stay, to keep the line numbers.
    text = re.sub(r"\A[^<]*(<\?xml[^>]*>)?", lambda match: "\n" * match[0].count("\n"), text)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        return etree.fromstring(text, parser)
    except etree.XMLSyntaxError as error:
        raise UserError(f"{path}: is not valid XML ({' '.join(error.msg.split())}); correct it") from None


def _xml_entries(path: Path, element: etree._Element, parents: tuple[str, ...]) -> Iterator[Entry]:
    if len(parents) >= MAX_DEPTH:
        raise _too_deep(path)
    names = (*parents, str(element.tag).rpartition("}")[2])
    if all(child.tag == "_" for child in element):  # OpenCV's tag for the items of a list
        line: int = element.sourceline  # type: ignore[assignment]
        yield Entry(path, line, _name(names), " ".join(map(str, element.itertext())))
    else:
        for child in element:
            yield from _xml_entries(path, child, names)


@dataclass
class _Yaml:
    """Works on nodes, so that tags such as !!opencv-matrix need no constructor and none is ever run."""

    path: Path
    values: int = 0

    def entries(self, text: str) -> Iterator[Entry]:
        text = _to_standard_yaml(text)
        try:
            self._check_depth(text)
            documents = list(yaml.compose_all(text, _YAML_LOADER))
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            place = f"{self.path}, line {mark.line + 1}" if mark else self.path
            problem = getattr(error, "problem", None) or "a character that it does not allow"
            raise UserError(f"{place}: is not valid YAML or JSON ({problem}); correct it") from None
        for document in documents:
            if isinstance(document, yaml.MappingNode):
                yield from self._mapping(document, ())

    def _check_depth(self, text: str) -> None:
        """Ahead of the composer, which recurses until the stack overflows."""
        depth = 0
        for event in yaml.parse(text, _YAML_LOADER):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            self._count(depth)
        self.values = 0

    def _count(self, depth: int) -> None:
        self.values += 1
        if depth > MAX_DEPTH:
            raise _too_deep(self.path)
        if self.values > MAX_VALUES:
            raise UserError(f"{self.path}: has over {MAX_VALUES} values; keep only the cameras' parameters in it")

    def _mapping(self, mapping: yaml.MappingNode, parents: tuple[str, ...]) -> Iterator[Entry]:
        for key, value in mapping.value:
            names = (*parents, " ".join(key.value[:100].split()) if isinstance(key, yaml.ScalarNode) else "")
            self._count(len(names))
            if isinstance(value, yaml.MappingNode):
                yield from self._mapping(value, names)
            else:
                yield Entry(self.path, key.start_mark.line + 1, _name(names), _join(self._scalars(value, len(names))))

    def _scalars(self, node: yaml.Node, depth: int) -> list[yaml.Node]:
        self._count(depth)
        if isinstance(node, yaml.SequenceNode):
            return [scalar for item in node.value for scalar in self._scalars(item, depth + 1)]
        if isinstance(node, yaml.MappingNode):
            return []
        self.values += len(node.value) // 100  # Aliases can repeat a long text as well.
        return [node]


def _to_standard_yaml(text: str) -> str:
    """Mends tabs and OpenCV's dialect, and drops the titles above the first key. Every line keeps its number."""
    one_indent = min(re.findall(r"(?m)^ +(?=[A-Za-z_-])", text), default="  ")
    text = re.sub(r"(?m)^ *(%YAML|//).*", "", text.replace("\t", one_indent[:8]))
    text = re.sub(r"(?m)^( *[A-Za-z_][\w.]*:)(?=\S)", r"\1 ", text)
    return _TITLES.sub(lambda titles: "\n" * titles[0].count("\n"), text)


def _join(scalars: list[yaml.Node]) -> str:
    """Keeps a comma that has no space after it, because it may be a decimal one."""
    pieces = [scalar.value for scalar in scalars[:1]]
    for before, after in pairwise(scalars):
        is_tight = (before.end_mark.line, before.end_mark.column + 1) == (
            after.start_mark.line,
            after.start_mark.column,
        )
        pieces += ["," if is_tight else " ", after.value]
    return "".join(pieces)

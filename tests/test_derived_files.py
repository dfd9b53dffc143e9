from gvsp_server.protocol.dynamics import DESCRIPTORS
from tools.regenerate import compiled_protos, derived_files


def test_the_xml_copy_and_the_references_are_current():
    stale = [path.name for path, content in derived_files().items() if path.read_bytes() != content]
    assert not stale, "run `python -m tools.regenerate`"


def test_the_compiled_protos_are_current(tool):
    assert DESCRIPTORS.read_bytes() == compiled_protos(tool("protoc")), "run `python -m tools.regenerate`"

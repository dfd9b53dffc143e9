import pytest

from gvsp_server.errors import UserError
from gvsp_server.testbench.client.xml_location import read_xml_file
from tests.genicam_xml.nodemap.rig import Memory


def device(first_url, second_url=""):
    memory = Memory()
    for address, data in [
        (0x200, first_url.encode()),
        (0x400, second_url.encode()),
        (0xA000, b"<the file/>, and more"),
    ]:
        memory.write(address, data)
    return memory


@pytest.mark.parametrize(
    "urls",
    [
        ["Local:camera.xml;A000;B"],
        ["local:///camera.zip;0xa000;0x0b?SchemaVersion=1.1.0"],
        ["LOCAL:camera.xml; 0000A000; b "],
        ["File:camera.xml", "Local:camera.xml;A000;B"],
    ],
)
def test_the_file_is_found_by_any_spelling_of_either_url(urls):
    assert read_xml_file(device(*urls)) == b"<the file/>"


def test_a_file_of_this_host_is_not_opened_on_a_devices_word(tmp_path):
    (tmp_path / "camera.xml").write_text("<the file/>")
    with pytest.raises(UserError, match=r"names 'file:.*camera.xml'.*--xml"):
        read_xml_file(device((tmp_path / "camera.xml").as_uri()))


def test_a_huge_file_is_refused_before_it_is_fetched():
    memory = device("Local:camera.xml;A000;F0000000")
    with pytest.raises(UserError, match="the limit is 16 MiB"):
        read_xml_file(memory)
    assert memory.reads == [0x200]

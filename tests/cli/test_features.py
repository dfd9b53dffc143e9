import json
import subprocess

import pytest

from gvsp_server.cli import main
from tests.genicam_xml.nodemap.rig import document, register
from tests.testbench.client.devices import BIG, CCP, GO, Puppet, aravis_camera

NODES = (
    """
<Category Name="Root"><pFeature>Outer</pFeature></Category>
<Category Name="Outer">
  <pFeature>Inner</pFeature><pFeature>Label</pFeature><pFeature>Hidden</pFeature><pFeature>Absent</pFeature>
  <pFeature>Broken</pFeature><pFeature>AcquisitionStart</pFeature><pFeature>Root</pFeature><pFeature>Gone</pFeature>
</Category>
<Category Name="Inner"><pFeature>LineSelector</pFeature><pFeature>Delay</pFeature></Category>
<Integer Name="LineSelector"><Value>1</Value><Min>0</Min><Max>1</Max><pSelected>Delay</pSelected></Integer>
<Integer Name="Delay">
  <pIndex>LineSelector</pIndex><ValueIndexed Index="0">10</ValueIndexed><ValueDefault>20</ValueDefault>
  <Min>0</Min><Max>90</Max><Inc>10</Inc><Unit>us</Unit>
</Integer>
<Integer Name="Hidden"><Visibility>Invisible</Visibility><Value>0</Value></Integer>
<Integer Name="Absent"><pIsImplemented>Hidden</pIsImplemented><Value>0</Value></Integer>
<Integer Name="Broken"><pValue>Gone</pValue></Integer>
"""
    + register("StringReg", "Label", 0xB000, length=16)
    + register("FloatReg", "Ratio", 0xB010, BIG)
)


@pytest.fixture
def puppet():
    with Puppet(NODES) as puppet:
        yield puppet


def as_json(capsys, *arguments):
    assert main(["features", *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


def test_the_tree_shows_categories_values_units_access_and_ranges(puppet, capsys):
    puppet.write(0xB000, b"\x1b]0;owned\x07")
    assert main(["features", puppet.address]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Outer",
        "  Inner",
        "    LineSelector    1                 RW  0 .. 1",
        "    Delay[0]        10 us             RW  0 .. 90 step 10",
        "    Delay[1]        20 us             RW  0 .. 90 step 10",
        r"  Label             \x1b]0;owned\x07  RW",
        "  Broken            -                     Broken refers to 'Gone', but the XML has no such Node",
        "  AcquisitionStart  (command)         RW",
    ]
    assert CCP not in puppet.written


def test_arguments_are_applied_in_order(puppet, capsys):
    arguments = ["Delay", "LineSelector=0", "Delay", "Label=a=b", "AcquisitionStart"]
    assert main(["features", puppet.address, *arguments]) == 0
    expected = ["Delay = 20 us", "LineSelector = 0", "Delay = 10 us", "Label = a=b", "AcquisitionStart executed"]
    assert capsys.readouterr().out.splitlines() == expected
    assert (puppet.read(0xB000, 4), puppet.word(GO), puppet.word(CCP)) == (b"a=b\0", 1, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Label=new", "delai"], "the device has no feature 'delai'; did you mean Delay?"),
        (["Delay=95"], "Delay takes 0 to 90 us, not 95"),
        (["Absent"], "cannot read Absent: it is not implemented"),
        (["AcquisitionStart=1"], "AcquisitionStart is a Command, which takes no value"),
        (["--xml", "missing.xml"], "cannot read missing.xml: No such file or directory"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_nothing(puppet, capsys, arguments, message):
    assert main(["features", puppet.address, *arguments]) == 2
    assert capsys.readouterr().err == f"gvsp-server: {message}\n"
    assert CCP not in puppet.written


def test_json_stays_valid_when_a_float_is_not_a_number(puppet, capsys):
    puppet.write(0xB010, b"\xff" * 4)
    assert as_json(capsys, puppet.address, "Ratio")[0]["value"] == "nan"


def test_a_given_xml_replaces_one_that_is_refused(tmp_path, capsys):
    (tmp_path / "own.xml").write_bytes(document(NODES))
    with Puppet(xml=b'<!DOCTYPE a [<!ENTITY b "c">]><RegisterDescription/>') as puppet:
        assert main(["features", puppet.address]) == 2
        assert "DOCTYPE" in capsys.readouterr().err
        assert as_json(capsys, puppet.address, "Delay", "--xml", str(tmp_path / "own.xml"))[0]["value"] == 20


@pytest.mark.parametrize(("others_privilege", "rows"), [(0, [{"RowSelector": 0}, {"RowSelector": 1}]), (2, [{}])])
def test_a_selector_in_the_device_is_turned_and_put_back_unless_another_has_control(others_privilege, rows, capsys):
    selector = '<Integer Name="RowSelector"><pValue>R</pValue><Max>1</Max><pSelected>Cell</pSelected></Integer>'
    nodes = f'<Category Name="Root"><pFeature>Cell</pFeature></Category>{selector}'
    with Puppet(nodes + register("IntReg", "R", 0xB000, BIG) + register("IntReg", "Cell", 0xB004)) as puppet:
        puppet.write(CCP, others_privilege.to_bytes(4))
        assert [feature["selectors"] for feature in as_json(capsys, puppet.address)] == rows
        assert (puppet.word(0xB000), puppet.word(CCP)) == (0, others_privilege)


def test_all_of_our_camera_can_be_read_with_a_width_for_each_component(serve, capsys):
    tree = as_json(capsys, serve("--source", "pattern").address)
    assert [feature for feature in tree if feature["error"]] == []
    widths = {each["selectors"]["ComponentSelector"]: each["value"] for each in tree if each["name"] == "Width"}
    assert widths == {"Intensity": 1280, "IntensityCombined": 1280, "Disparity": 640, "Confidence": 640, "Error": 640}


def test_aravis_reads_what_we_wrote_to_its_camera(tool, private_network):
    with aravis_camera(tool, private_network) as address:
        assert main(["features", address, "Width=320", "PixelFormat=RGB8", "AcquisitionFrameRate=12.5"]) == 0
        control = [tool("arv-tool-0.8"), "-a", address, "control", "Width", "PixelFormat", "AcquisitionFrameRate"]
        lines = subprocess.run(control, capture_output=True, check=True, text=True).stdout.splitlines()
    assert [line.split()[2] for line in lines] == ["320", "RGB8", "12.5"]

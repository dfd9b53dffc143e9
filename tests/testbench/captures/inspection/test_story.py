"""Names, values and folding."""

import struct

from tests.gige.wire import CCP, WRITEREG
from tests.testbench.captures.reports import report, told
from tests.testbench.captures.tape import CAMERA, CLIENT, genicam, register, words

ENTRIES = '<EnumEntry Name="Red"><Value>0</Value></EnumEntry><EnumEntry Name="Blue"><Value>1</Value></EnumEntry>'
XML = genicam(
    '<Category Name="Root">',
    *(f"<pFeature>{name}</pFeature>" for name in ("Exposure", "Gain", "Ratio", "Start", "Stop", "Flip")),
    "</Category>",
    '<Converter Name="Exposure"><pIsAvailable>Unseen</pIsAvailable><pVariable Name="B">Base</pVariable>',
    "<FormulaTo>FROM/B</FormulaTo><FormulaFrom>TO*B</FormulaFrom><pValue>Raw</pValue><Unit>us</Unit></Converter>",
    f'<Enumeration Name="GainSelector">{ENTRIES}<Value>0</Value><pSelected>Gain</pSelected></Enumeration>',
    f'<Enumeration Name="RatioSelector">{ENTRIES}<pValue>Which</pValue><pSelected>Ratio</pSelected></Enumeration>',
    '<Command Name="Start"><pValue>Run</pValue><CommandValue>1</CommandValue></Command>',
    '<Command Name="Stop"><pValue>Run</pValue><CommandValue>0</CommandValue></Command>',
    '<Boolean Name="Flip"><pValue>Bits</pValue></Boolean>',
    '<Port Name="EventOverheatPort"><EventID>9001</EventID></Port>',
    register("Raw", 0xA000),
    register("Base", 0xA004),
    register("Unseen", 0xA008),
    register("Gain", 0xA010, '<pIndex Offset="4">GainSelector</pIndex>'),
    register("Which", 0xA020),
    register("Ratio", 0xA024),
    register("Run", 0xA028, access="WO"),
    register("Bits", 0xA02C, "<Bit>30</Bit>", kind="MaskedIntReg"),
)


def story(tape, *options):
    lines = told(tape.save(), *options).partition("\nStory\n")[2].splitlines()
    return [line[14:] for line in lines if line.startswith("    ")]


def test_accesses_have_the_names_and_values_of_their_features_even_before_the_xml_is_read(tape):
    tape.read(0xA004, 20)
    for pair in [
        (0xA000, 5),
        (0xA014, 3),
        (0xA020, 1),
        (0xA024, 9),
        (0xA028, 1),
        (0xA028, 0),
        (0xA02C, 2),
        (0xB000, 1),
    ]:
        tape.write(*pair)
    tape.command(WRITEREG, words(0xA010, 99), words(0), status=0x8002)
    tape.write(0xD44, 0x4000_05DC)
    tape.packet((CAMERA, 999), (CLIENT, 998), struct.pack(">4H2xH14xH12x", 0x4200, 0xC0, 32, 1, 0x9001, 9))
    tape.xml(XML)
    assert story(tape)[:12] == [
        "read  Base = 20",
        "write Exposure = 100 us",
        "write Gain[Blue] = 3",
        "write RatioSelector = Blue",
        "write Ratio[Blue] = 9",
        "run   Start",
        "run   Stop",
        "write Flip = true",
        "write 0x0000B000 = 0x00000001",
        "write Gain[Red] = 99; refused with INVALID_PARAMETER",
        "write GevSCPSPacketSize[1] = 1500 (do not fragment)",
        "event Overheat, ActionLate",
    ]


def test_a_given_xml_stands_in_for_a_missing_or_broken_one(tape, tmp_path):
    (tmp_path / "given.xml").write_bytes(XML)
    tape.write(0xA014, 3)
    assert story(tape) == ["write 0x0000A014 = 0x00000003"]
    tape.xml(b"<RegisterDescription><Int")
    assert "not used: the XML is not well-formed" in told(tape.save())
    (access,) = report(tape.path, "--xml", tmp_path / "given.xml")["commands"][0]["accesses"]
    assert access["features"] == {"Gain[Blue]": "3"}


def test_routine_is_folded_unless_all_is_asked_for(tape):
    tape.xml(XML)
    tape.open_stream()
    for _ in range(5):
        tape.read(CCP, 2)
        tape.image(bytes(6), 3, 2)
    tape.write(CCP, 0)
    assert story(tape)[1:] == [
        f"...   {-(-len(XML) // 512)} XML reads",
        "write GevCCP = 0x2 (control)",
        "write GevSCDA = 192.0.2.33, GevSCPHostPort = 40590",
        "block 1: Mono8 3 x 2, 6 bytes in 3 packets; complete",
        "...   5 heartbeats, 4 complete blocks",
        "write GevCCP = 0x0 (none)",
    ]
    assert len(story(tape, "--all")) == len(report(tape.path)["commands"]) + 5


def test_a_long_story_is_cut_and_says_so(tape):
    for value in range(500):
        tape.write(0xA000, value)
    assert (len(story(tape)), "--all" in told(tape.path).splitlines()[-1]) == (400, True)


def test_a_devices_text_cannot_steer_the_terminal(tape):
    tape.discovery(vendor=b"\x1b[2J\nFaults")
    text = told(tape.save())
    assert "\x1b" not in text and r"\x1b[2J\nFaults Cam 1" in text

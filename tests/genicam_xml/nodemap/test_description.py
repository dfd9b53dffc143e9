import contextlib
import io
import tracemalloc
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from genicam_xml.nodemap import Description, DescriptionError
from tests.genicam_xml.nodemap.rig import document

XML = document('<Integer Name="Größe"><Value> 5 </Value></Integer>')


def zipped(xml, method=zipfile.ZIP_DEFLATED, name="camera.xml"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(name), xml, method)
    return file.getvalue()


FORMS = {
    "plain": XML,
    "trailing NULs": XML + bytes(37),
    "rubbish behind a NUL": XML + b"\0\xff\xff<",
    "byte order mark": b"\xef\xbb\xbf" + XML,
    "UTF-16": XML.decode().replace("utf-8", "utf-16").encode("utf-16"),
    "Latin-1": XML.decode().replace("utf-8", "iso-8859-1").encode("latin-1"),
    "deflated": zipped(XML),
    "stored and padded": zipped(XML + bytes(3), zipfile.ZIP_STORED, "CAMERA.XML") + bytes(3),
}
REFUSALS = {
    "not well-formed": XML[:-9],
    "its root is <html>": b"<html/>",
    "holds no XML": zipped(XML, name="readme.txt"),
    "damaged": zipped(XML)[:-30],
    "neither stored nor deflated": zipped(XML, zipfile.ZIP_BZIP2),
    "nested more than": document("<Group>" * 40 + "</Group>" * 40),
    "elements and attributes": document('<a b="" c="" d=""/>' * 100_001),
    "StructReg": document("<StructReg>" + "<Address>0</Address>" * 33 + "</StructReg>"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_the_file_gives_the_same_declarations(form):
    description = Description.parse(FORMS[form])
    assert description.schema_version == (1, 1)
    assert list(description.declarations) == ["Größe", "Device"]
    assert description.declarations["Größe"].text_of("Value") == "5"


@pytest.mark.parametrize("reason", REFUSALS)
def test_a_bad_file_is_refused_with_the_reason(reason):
    with pytest.raises(DescriptionError, match=reason):
        Description.parse(REFUSALS[reason])


def test_entities_are_refused_before_any_is_read(tmp_path):
    (tmp_path / "private").write_text("private")
    declaration = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{(tmp_path / "private").as_uri()}">]>'
    with pytest.raises(DescriptionError, match="DOCTYPE"):
        Description.parse(f"{declaration}<RegisterDescription>&e;</RegisterDescription>".encode())


def test_a_zip_bomb_is_refused_without_unpacking_it():
    bomb = zipped(b" " * (96 << 20))
    tracemalloc.start()
    try:
        with pytest.raises(DescriptionError, match="larger than the limit"):
            Description.parse(bomb)
        assert tracemalloc.get_traced_memory()[1] < 48 << 20
    finally:
        tracemalloc.stop()


@given(st.sampled_from(list(FORMS.values())), st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=4))
def test_a_corrupted_file_is_read_or_refused(file, changes):
    corrupted = bytearray(file)
    for distance, byte in changes:
        corrupted[-distance % len(file)] = byte
    with contextlib.suppress(DescriptionError):
        assert len(Description.parse(bytes(corrupted)).declarations) <= 2

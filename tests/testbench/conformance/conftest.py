from functools import cache

import pytest

from genicam_xml.nodemap import Description
from gvsp_server.gige import device


@pytest.fixture(autouse=True)
def _each_xml_is_made_and_parsed_once(monkeypatch):
    """Hundreds of runs meet the same few files, and all rigs have the same features."""
    write_xml, written = device.write_xml, {}
    monkeypatch.setattr(device, "write_xml", lambda *a: written.get(a[:2]) or written.setdefault(a[:2], write_xml(*a)))
    monkeypatch.setattr(Description, "parse", cache(Description.parse))

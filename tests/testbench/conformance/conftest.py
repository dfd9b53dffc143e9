from functools import cache

import pytest

from genicam_xml.nodemap import Description


@pytest.fixture(autouse=True)
def _each_xml_is_parsed_once(monkeypatch):
    """Hundreds of runs meet the same few files."""
    monkeypatch.setattr(Description, "parse", cache(Description.parse))

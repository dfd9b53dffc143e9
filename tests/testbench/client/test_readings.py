import pytest

from gvsp_server.errors import UserError
from gvsp_server.testbench.client.features import Features
from gvsp_server.testbench.client.readings import read_tree
from tests.genicam_xml.nodemap.rig import load
from tools.broken.descriptions import node

ROOT = node("Category", "Root", pFeature="Gain") + node("Integer", "Gain", Value=3)


def test_a_selector_that_could_not_be_put_back_is_not_turned():
    entries = node("EnumEntry", "Gone", pIsImplemented="No", Value=0) + node("EnumEntry", "Red", Value=1)
    selector = node("Enumeration", "GainSelector", entries, Value=0, pSelected="Gain")
    nodes = load(ROOT + selector + node("Integer", "No", Value=0))
    assert [(each.value, each.selectors) for each in read_tree(Features(nodes))] == [(3, {"GainSelector": "Gone"})]


def test_a_listing_that_is_cut_short_puts_its_selector_back(monkeypatch):
    monkeypatch.setattr("genicam_xml.nodemap.trail.MAX_SURVEY_STEPS", 400)
    nodes = load(ROOT + node("Integer", "GainSelector", Value=31, Min=0, Max=31, pSelected="Gain"))
    with pytest.raises(UserError, match="more than 400 steps"):
        read_tree(Features(nodes))
    assert nodes["GainSelector"].value == 31

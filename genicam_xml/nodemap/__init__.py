"""Reads any device's GenApi XML, and through a port its features.

nodes = NodeMap(Description.parse(xml_or_zip), port)
nodes["Width"].value = 640
"""

from genicam_xml.nodemap.access import Access
from genicam_xml.nodemap.choices import Boolean, Command, EnumEntry, Enumeration
from genicam_xml.nodemap.description import MAX_XML_BYTES, Description
from genicam_xml.nodemap.errors import DescriptionError, FeatureError, GenApiError
from genicam_xml.nodemap.node import Category, Node, Value
from genicam_xml.nodemap.node_map import NodeMap
from genicam_xml.nodemap.numbers import FloatValued, IntegerValued, Numeric
from genicam_xml.nodemap.port import Port
from genicam_xml.nodemap.strings import TextValued

__all__ = [
    "MAX_XML_BYTES",
    "Access",
    "Boolean",
    "Category",
    "Command",
    "Description",
    "DescriptionError",
    "EnumEntry",
    "Enumeration",
    "FeatureError",
    "FloatValued",
    "GenApiError",
    "IntegerValued",
    "Node",
    "NodeMap",
    "Numeric",
    "Port",
    "TextValued",
    "Value",
]

"""Takes out of an XML what decides whether a feature may be accessed."""

from genicam_xml.nodemap import Description
from genicam_xml.nodemap.elements import Element

_CONDITIONS = {"pIsImplemented", "pIsAvailable", "pIsLocked", "ImposedAccessMode", "AccessMode", "pMin", "pMax", "pInc"}


def unconditional(description: Description) -> Description:
    """For a capture or a clone, which seldom has the registers that say whether a feature is available."""

    def strip(element: Element) -> Element:
        if not element.children:
            return element
        children = [strip(child) for child in element.children if child.tag not in _CONDITIONS]
        children += [Element("AccessMode", text="RW")] if element.all("pPort") else []
        return Element(element.tag, element.attributes, element.text, children)

    return Description(
        description.schema_version, {name: strip(each) for name, each in description.declarations.items()}
    )

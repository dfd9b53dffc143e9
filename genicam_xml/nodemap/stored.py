"""Nodes that hold their value themselves (<Value>), in another node (<pValue>), or in one of several (<pIndex>)."""

from functools import cached_property

from genicam_xml.nodemap.access import Access
from genicam_xml.nodemap.arithmetic import Number
from genicam_xml.nodemap.elements import Element
from genicam_xml.nodemap.errors import DescriptionError
from genicam_xml.nodemap.node import Node


class Stored(Node):
    @property
    def target(self) -> Node | None:
        """The node that holds the value just now, if another does."""
        place = self._place()
        return self._node(place.text, Node) if place.tag.startswith("p") else None

    def _own_access(self) -> Access:
        if (access := self._given_readable("pIndex", "pMin", "pMax", "pInc")) is not Access.RW:
            return access
        return target.access if (target := self.target) else Access.RW

    def _load(self) -> Number:
        if target := self.target:
            return target.number
        place = self._place()
        return self._written[id(place)] if id(place) in self._written else self._literal(place.text)

    def _store(self, number: Number) -> None:
        if target := self.target:
            target.number = number
        else:
            self._written[id(self._place())] = number
        for copy in self._links("pValueCopy", Node):
            copy.number = number

    @cached_property
    def _written(self) -> dict[int, Number]:
        """Kept apart from the elements, which several node maps may share."""
        return {}

    def _place(self) -> Element:
        places = self.element.all("Value", "pValue", "ValueDefault", "pValueDefault")
        if self.element.all("pIndex"):
            index = self._link("pIndex", Node).number
            indexed = self.element.all("ValueIndexed", "pValueIndexed")
            places = [place for place in indexed if self._literal(place.attributes.get("Index", "")) == index] or places
        if not places:
            raise DescriptionError(f"the XML gives {self.name} no value")
        return places[0]

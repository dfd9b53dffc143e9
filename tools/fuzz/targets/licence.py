"""Licence files: a licence of true and false, or a refusal in one line."""

from dataclasses import asdict

from gvsp_server.sensor.licence import Licence
from tools.fuzz import documents

COVERS = ("gvsp_server.sensor.licence:Licence.parse",)
_VALID = {"components": asdict(Licence(slam=False))}


def seeds() -> list[bytes]:
    return [*documents.seeds_of(_VALID), '{"components": {}}'.encode("utf-16"), b" " * 4097]


def run(data: bytes) -> None:
    try:
        licence = Licence.parse(documents.text_of(data, _VALID))
    except ValueError as error:
        assert str(error).isprintable()
    else:
        assert all(type(is_on) is bool for is_on in asdict(licence).values())

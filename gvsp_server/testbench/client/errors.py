"""How the client fails. Every error is a `UserError`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from genicam_xml.nodemap import GenApiError
from gvsp_server.errors import UserError
from gvsp_server.printable import printable


class ConnectionLostError(UserError):
    """The device does not answer, or no longer takes us for its controller."""


class RefusedError(UserError):
    """The device answered with an error status."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


class XmlError(UserError):
    """The device's XML is broken, or does not allow this."""


class StreamTimeoutError(UserError):
    """The message says what did arrive, and the likely cause."""


@contextmanager
def as_user_errors() -> Iterator[None]:
    """The node map knows nothing of this package, and quotes the XML as it is."""
    try:
        yield
    except GenApiError as error:
        raise XmlError(printable(str(error))) from error


@contextmanager
def undoing(undo: Callable[[], object]) -> Iterator[None]:
    """A `finally` whose own failure does not hide the error that came first."""
    try:
        yield
    except BaseException:
        with suppress(UserError):
            undo()
        raise
    undo()

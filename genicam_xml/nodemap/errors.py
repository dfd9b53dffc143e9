"""What the node map raises. Whatever a port raises passes through unchanged."""


class GenApiError(Exception):
    """The message is one line, but may quote the device's own text."""


class DescriptionError(GenApiError):
    """The XML is broken, or beyond a limit."""


class FeatureError(GenApiError):
    """The XML is sound, but it has no such feature or does not allow this now."""

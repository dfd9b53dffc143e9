"""Foreign text on its way to a terminal or a log file."""


def printable(text: str) -> str:
    """Spells out escape sequences, line breaks and direction marks, which the terminal would obey."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else letter.encode("unicode_escape").decode() for letter in text)

"""The error that bad input raises."""


class InputError(ValueError):
    """Something typed, sent or stored cannot be used.

    The message is one English line, for a terminal or a log. Home Assistant translates `key` with `details` instead.
    """

    def __init__(self, key: str, template: str, /, **details: str) -> None:
        super().__init__(template.format(**details))
        self.key = key
        self.details = details


def excerpt(text: str, limit: int = 40) -> str:
    """Make outside text fit to quote in a message: short, printable and on one line."""
    printable = "".join(character if character.isprintable() else "?" for character in text[:limit])
    return printable + ("…" if len(text) > limit else "")

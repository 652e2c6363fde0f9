"""The one error that reading raises, and the wording that its messages share."""

from collections.abc import Iterable


class InputError(ValueError):
    """The input cannot be read. The message is one line: the `cause`, then any `advice` on reading options.

    `option` names the reading option that is at fault, if one is.
    """

    def __init__(self, cause: str, advice: str = "", option: str = "") -> None:
        self.option = option
        self.cause, self.advice = (
            "".join(character if character.isprintable() else " " for character in text) for text in (cause, advice)
        )
        super().__init__(f"{self.cause}; {self.advice}" if advice else self.cause)


def quote(text: object, width: int = 60) -> str:
    """Text from the input, quoted and cut to a length that suits a message."""
    line = " ".join(str(text).split())
    return f"'{line}'" if len(line) <= width else f"'{line[: width - 3]}...'"


def listing(names: Iterable[object], most: int = 12) -> str:
    """Quoted names with commas between them; a long list ends in a count."""
    items = list(names)
    shown = ", ".join(quote(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"

"""What a call asks for, checked once and handed down whole."""

from typing import NamedTuple

from .._base.options import Options


class Request(NamedTuple):
    """The rule set, the core's options, and how the values are prepared."""

    rules: str
    options: Options
    nan_policy: str = "omit"
    substitute: str | None = None
    methods: tuple[str, ...] | None = None  # those wanted besides the recommendation; None for all
    independent: bool = False

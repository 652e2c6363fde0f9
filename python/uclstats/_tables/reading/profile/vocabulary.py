"""The word lists of vocabulary.toml."""

import sys
from importlib import resources

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_LISTS = tomllib.loads(resources.files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))
IDEA_OF: dict[str, str] = {word: idea for idea, words in _LISTS["ideas"].items() for word in words}


def word_list(name: str) -> frozenset[str]:
    return frozenset(_LISTS[name])

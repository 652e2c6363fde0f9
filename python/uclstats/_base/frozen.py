"""What frozen results are made of, and their form as JSON."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Generic, NoReturn, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")
Record = TypeVar("Record")


class FrozenDict(dict[Key, Value], Generic[Key, Value]):
    """A dict that cannot be changed."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("results cannot be changed; copy this with dict()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def frozen(item: Any) -> Any:
    """What `plain` gives, made unchangeable."""
    if isinstance(item, dict):
        return FrozenDict({key: frozen(value) for key, value in item.items()})
    return tuple(map(frozen, item)) if isinstance(item, list) else item


class Unpacked(Generic[Value]):
    """A base for intervals that unpack as `low, high`. With `__iter__`, pandas would take one for a list."""

    low: Value
    high: Value

    def __getitem__(self, place: int) -> Value:
        return (self.low, self.high)[place]

    if TYPE_CHECKING:

        def __iter__(self) -> Iterator[Value]: ...


class _Attributes:
    """Gives instances their dict, which `Deferred` then guards."""


_attributes_of = vars(_Attributes)["__dict__"].__get__


class Deferred(_Attributes):
    """A base for dataclasses with fields that are costly to build and seldom read: each is built on first use.

    Nothing else tells such a record from a whole one: comparing, copying, pickling and `vars` build what is missing.
    """

    __slots__ = ("_build",)

    @classmethod
    def _defer(cls: type[Record], known: dict[str, Any], build: Callable[[str], Any]) -> Record:
        record = object.__new__(cls)
        _attributes_of(record).update(known)
        object.__setattr__(record, "_build", build)
        return record

    def _with(self: Record, **changes: Any) -> Record:
        """As `dataclasses.replace`, for a record from `_defer`, but it builds nothing."""
        return self._defer(_attributes_of(self) | changes, self._build)  # type: ignore[attr-defined,no-any-return]

    if not TYPE_CHECKING:  # or a checker would let any attribute pass

        def __getattr__(self, name):
            if name not in self.__dataclass_fields__:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return _attributes_of(self).setdefault(name, self._build(name))

        @property
        def __dict__(self):
            if not hasattr(self, "_build"):
                return _attributes_of(self)
            return {name: getattr(self, name) for name in self.__dataclass_fields__}

        def __getstate__(self):
            return self.__dict__


def plain(item: Any) -> Any:
    """Results as the dicts, lists, strings and numbers of JSON."""
    if dataclasses.is_dataclass(item):
        stored = [field.name for field in dataclasses.fields(item) if field.metadata.get("is_stored", True)]
        return {name: plain(getattr(item, name)) for name in stored}
    if isinstance(item, Mapping):
        return {str(key): plain(value) for key, value in item.items()}
    if isinstance(item, tuple | list):
        return [plain(value) for value in item]
    return str(item) if isinstance(item, str) else item

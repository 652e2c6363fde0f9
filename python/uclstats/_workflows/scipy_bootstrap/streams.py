"""NumPy's generators, as the core draws from them."""

import copy
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ... import _core
from .trace import LeftToScipy

Result = TypeVar("Result")
_WORD = 2**64


class Stream:
    """The generator that SciPy would use for `source`, and its states before and after our draws."""

    def __init__(self, source: Any) -> None:
        self._before: Any = None
        self._after: Any = None
        # Nobody sees the generator of a legacy seed, and making it would take longer than the bootstrap.
        self._seed = source if type(source) is int and 0 <= source < 2**32 else None
        self.is_legacy = type(source) is not np.random.Generator
        if self._seed is not None:
            return
        if source is None or source is np.random:
            source = np.random.mtrand._rand
        elif isinstance(source, int | np.integer):
            source = np.random.RandomState(source)
        if type(source) not in (np.random.Generator, np.random.RandomState):
            raise LeftToScipy("the generator is not one of NumPy's own")
        self._bits = source._bit_generator if self.is_legacy else source.bit_generator

    def rewind(self) -> None:
        """Takes back our draws, unless another thread has drawn since: it would get the same numbers twice."""
        if self._after is not None:
            with self._bits.lock:
                if _are_equal(self._bits.state, self._after):
                    self._bits.state = self._before

    def twin(self) -> "Stream":
        """A generator that will repeat our draws."""
        twin = copy.deepcopy(self)
        if self._seed is None:
            twin._bits.state = self._before
        return twin

    def draw(self, work: Callable[[_core.WordStream], Result]) -> Result:
        """The two usual generators are run by the core itself, and then given its state."""
        if self._seed is not None:
            return work(_core.MersenneTwister.seeded(self._seed))
        bits = self._bits
        with bits.lock:
            self._before, state = bits.state, bits.state
            own = state["state"] if type(bits) in (np.random.PCG64, np.random.MT19937) else None
            if own is None:
                result = work(_core.CalledStream(bits.capsule))
                state = bits.state
            elif type(bits) is np.random.MT19937:
                twister = _core.MersenneTwister(own["key"], own["pos"])
                result = work(twister)
                own["key"], own["pos"] = twister.state()
            else:
                pcg = _core.Pcg64(
                    divmod(own["state"], _WORD), divmod(own["inc"], _WORD), bool(state["has_uint32"]), state["uinteger"]
                )
                result = work(pcg)
                high, low, state["has_uint32"], state["uinteger"] = pcg.state()
                own["state"] = high * _WORD + low
            bits.state = self._after = state
            return result


def _are_equal(state: Any, other: Any) -> bool:
    if isinstance(state, dict):
        return all(_are_equal(item, other[key]) for key, item in state.items())
    return bool(np.array_equal(state, other))

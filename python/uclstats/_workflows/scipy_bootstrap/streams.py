"""NumPy's generators, as the core draws from them."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ... import _core
from .trace import LeftToScipy

Result = TypeVar("Result")
_WORD = 2**64


class Stream:
    """The generator that SciPy would use for `source`, and its state before the call."""

    def __init__(self, source: Any) -> None:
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
        self._at_start = self._bits.state

    def rewind(self) -> None:
        if self._seed is None:
            self._bits.state = self._at_start

    def draw(self, work: Callable[[_core.WordStream], Result]) -> Result:
        """The two usual generators are run by the core itself, and then given its state."""
        if self._seed is not None:
            return work(_core.MersenneTwister.seeded(self._seed))
        bits = self._bits
        with bits.lock:
            state = bits.state
            own = state["state"] if type(bits) in (np.random.PCG64, np.random.MT19937) else None
            if own is None:
                return work(_core.CalledStream(bits.capsule))
            if type(bits) is np.random.MT19937:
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
            bits.state = state
            return result

"""Filtering and decimating in one matrix product, which is many times faster than a recursive filter."""

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]


class Decimator:
    """A bank of FIR filters that gives one output for each `step` samples, however the samples are cut into blocks."""

    def __init__(self, taps: NDArray[np.floating], step: int) -> None:
        """`taps` has a row for each filter, and a whole number of steps in each row."""
        self._filters, length = taps.shape
        self._step = step
        self._phases = length // step
        self._weights = np.ascontiguousarray(taps.reshape(-1, step), dtype=np.float32)
        self._part_row: Samples = np.empty(0, np.float32)
        self._products: Samples = np.empty((len(self._weights), 0), np.float32)

    def feed(self, samples: Samples) -> Samples:
        """Return the outputs that these samples complete, in a row for each filter."""
        to_fill = -len(self._part_row) % self._step
        if len(samples) < to_fill:
            self._part_row = np.concatenate((self._part_row, samples))
            return np.empty((self._filters, 0), np.float32)
        kept, first_rows = self._products.shape[1], int(to_fill > 0)
        rows = (len(samples) - to_fill) // self._step
        end = to_fill + rows * self._step
        products = np.empty((len(self._weights), kept + first_rows + rows), np.float32)
        products[:, :kept] = self._products
        if first_rows:
            products[:, kept] = self._weights @ np.concatenate((self._part_row, samples[:to_fill]))
        np.matmul(self._weights, samples[to_fill:end].reshape(rows, self._step).T, out=products[:, kept + first_rows :])
        self._part_row = samples[end:].copy()
        count = max(products.shape[1] - self._phases + 1, 0)
        self._products = products[:, count:].copy()
        by_phase = products.reshape(self._filters, self._phases, products.shape[1])
        outputs = by_phase[:, 0, :count].copy()
        for phase in range(1, self._phases):
            outputs += by_phase[:, phase, phase : phase + count]
        return outputs

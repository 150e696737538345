"""Spectrum: the strongest frequency of the levelled signal, which is the rate beside a shock."""

import numpy as np

from shockable.reference.arithmetic import Arithmetic, Floats, delayed

RATE_HZ = 24
LAGS = np.arange(1, 9)
MEMORY = 128
LINES_HZ = np.arange(5, 23) * RATE_HZ / 64
_COSINE_ONE = 127


def autocorrelation(inputs: Floats, arithmetic: Arithmetic) -> Floats:
    """A row before the first input and one after each, with a column for each lag."""
    products = inputs[:, np.newaxis] * np.column_stack([delayed(inputs, int(k)) for k in LAGS])
    rows = np.zeros((len(inputs) + 1, len(LAGS)))
    for number, row in enumerate(products):
        rows[number + 1] = arithmetic.cut_all(rows[number] * (1 - 1 / MEMORY)) + row
    return rows


def strongest_rates(autocorrelations: Floats, arithmetic: Arithmetic) -> Floats:
    """Waves a minute, for each row."""
    cosines = _COSINE_ONE * np.cos(2 * np.pi * np.outer(LAGS, LINES_HZ) / RATE_HZ)
    power = autocorrelations @ (np.rint(cosines) if arithmetic.rounding else cosines)
    return arithmetic.cut_all(60 * LINES_HZ[power.argmax(axis=1)])

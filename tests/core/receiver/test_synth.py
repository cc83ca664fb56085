"""The made mains, measured by its spectrum and by SciPy."""

import numpy as np
import pytest
from scipy.signal import hilbert

from custom_components.ripple_control.core.receiver.synth import Mains
from custom_components.ripple_control.core.telegrams.address import System
from custom_components.ripple_control.core.telegrams.encoder import Transmission


@pytest.mark.parametrize(("rate", "tones"), [(400, [50, 150]), (8000, [50, 150, 250])])
def test_only_the_harmonics_that_fit(rate, tones):
    spectrum = abs(np.fft.rfft(Mains(rate).quiet(1))) * 2 / rate

    assert np.flatnonzero(spectrum > 1e-5).tolist() == tones
    assert spectrum[50] == pytest.approx(0.5)


def test_pieces_join_without_a_seam_or_drift():
    mains = Mains(4410, frequency=49.2)

    pieces = np.concatenate([mains.quiet(0.013) for _ in range(1000)])

    np.testing.assert_allclose(pieces, Mains(4410, frequency=49.2).quiet(13), atol=1e-6)


def test_the_injector_rings_up_and_down():
    sent = Mains(4000, level=2).send(Transmission(System.DECABIT, (2, 6, 7, 9, 10)))

    envelope = abs(hilbert(sent - Mains(4000).quiet(7.2))) / 0.5 * 100

    at = {0.05: 2 * (1 - 1 / np.e), 0.5: 2, 0.65: 2 / np.e, 1.1: 0, 1.7: 2, 7.1: 0}
    assert [envelope[round(time * 4000)] for time in at] == pytest.approx(list(at.values()), abs=0.03)

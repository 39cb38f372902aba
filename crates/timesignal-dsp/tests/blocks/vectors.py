"""Prints vectors.rs, the outside figures that the tests compare with: python3 vectors.py > vectors.rs"""

import numpy as np
import numpy.typing as npt
from scipy import signal

DESIGNS: list[tuple[int, int, str, list[float]]] = [
    (50_000, 4, "lowpass", [150.0]),
    (8_000, 1, "lowpass", [1_000.0]),
    (48_000, 7, "lowpass", [20_000.0]),
    (50_000, 4, "highpass", [800.0]),
    (8_000, 3, "highpass", [60.0]),
    (50_000, 4, "bandpass", [800.0, 1_400.0]),
    (8_000, 3, "bandpass", [2_000.0, 2_250.0]),
    (44_100, 3, "bandpass", [100.0, 15_000.0]),
]
PASSBANDS: dict[str, str] = {"lowpass": "Below", "highpass": "Above", "bandpass": "Between"}


def row(values: npt.ArrayLike, digits: int = 9) -> str:
    return "[" + ", ".join(f"{value:.{digits}e}" for value in np.asarray(values)) + "]"


def main() -> None:
    print("//! Made by vectors.py with scipy.\n\nuse timesignal_dsp::Passband::{self, Above, Below, Between};\n")
    print("/// Rate, order, pass band, and rows of frequency, gain (real, imaginary) and group delay.")
    print("pub(crate) type Design = (u32, usize, Passband, [[f64; 4]; 4]);\n")
    print("pub(crate) const BUTTERWORTH: &[Design] = &[")
    for rate, order, kind, corners in DESIGNS:
        sos = signal.butter(order, np.squeeze(corners), kind, fs=rate, output="sos")
        hz = [corners[0] * 0.5, corners[0] * 0.9, corners[-1], corners[-1] * 1.15]
        gain = signal.sosfreqz(sos, hz, fs=rate)[1]
        delay = sum(signal.group_delay((s[:3] / s[0], s[3:]), hz, fs=rate)[1] for s in sos)
        print(f"    ({rate}, {order}, {PASSBANDS[kind]}({', '.join(map(str, corners))}), [")
        for figures in zip(hz, gain.real, gain.imag, delay):
            print(f"        {row(figures)},")
        print("    ]),")
    print("];\n")
    sos = signal.ellip(4, 1, 50, 1_000, fs=8_000, output="sos")
    print(f"pub(crate) const ELLIPTIC: [[f64; 6]; 2] = [\n    {row(sos[0])},\n    {row(sos[1])},\n];")
    print(f"pub(crate) const ELLIPTIC_STEP: [f64; 12] = {row(signal.sosfilt(sos, np.full(12, 0.5)), 6)};\n")
    for window in ("boxcar", "hann", "hamming", "blackman"):
        taps = signal.firwin(9, 1_200, window=window, fs=8_000)
        print(f"pub(crate) const FIRWIN_{window.upper()}: [f64; 9] = {row(taps, 6)};")


main()

"""`sosiego hrv` beside NeuroKit2 and SciPy on the same intervals; see docs/hrv.md."""

import json
import os
import subprocess

import neurokit2 as nk
import numpy as np
import pytest
from scipy import interpolate, signal, sparse
from scipy.sparse.linalg import spsolve


@pytest.fixture(scope="module")
def rr_ms():
    """Just under five minutes with a slow wave, sinus arrhythmia and correlated noise."""
    random, beat = np.random.RandomState(5), np.arange(360)
    noise = signal.lfilter([1], [1, -0.7], random.normal(0, 12, len(beat)))
    return (800 + 35 * np.sin(beat * 0.5) + 25 * np.sin(beat * 1.2) + noise).round(3)


def sosiego(folder, rr_ms, *options):
    np.savetxt(folder / "rr.txt", rr_ms, fmt="%.3f")
    call = [
        os.environ["SOSIEGO"],
        "hrv",
        folder / "rr.txt",
        "--intervals",
        "ms",
        "--json",
    ]
    return json.loads(subprocess.check_output([*call, *options]))


@pytest.fixture(scope="module")
def ours(rr_ms, tmp_path_factory):
    return sosiego(tmp_path_factory.mktemp("hrv"), rr_ms, "--no-correction")


def intervals(rr_ms):
    return {"RRI": rr_ms, "RRI_Time": np.cumsum(rr_ms) / 1000}


def spline(rr_ms):
    ends_s = np.cumsum(rr_ms) / 1000
    grid_s = np.arange(ends_s[0], ends_s[-1], 0.25)
    return (
        ends_s,
        grid_s,
        interpolate.CubicSpline(ends_s, rr_ms, bc_type="natural")(grid_s),
    )


def band(hz, density, low, high):
    fine = np.linspace(low, high, 2000)
    return np.trapezoid(np.interp(fine, hz, density), fine)


def test_time_domain_equals_neurokit(rr_ms, ours):
    theirs = nk.hrv_time(intervals(rr_ms)).iloc[0]
    names = {
        "MeanNN": "mean_rr_ms",
        "SDNN": "sdnn_ms",
        "RMSSD": "rmssd_ms",
        "SDSD": "sdsd_ms",
    }
    for name, key in (names | {"pNN50": "pnn50_percent"}).items():
        assert ours[key] == pytest.approx(theirs[f"HRV_{name}"], abs=1e-4), key
    # Its bins start at the shortest interval, ours at zero.
    assert ours["triangular_index"] == pytest.approx(theirs["HRV_HTI"], rel=0.2)
    counts, _ = np.histogram(rr_ms, np.arange(0, 2000, 1000 / 128))
    assert ours["triangular_index"] == pytest.approx(len(rr_ms) / counts.max())


def test_nonlinear_indices_equal_neurokit(rr_ms, ours):
    theirs = nk.hrv_nonlinear(intervals(rr_ms)).iloc[0]
    assert ours["sd1_ms"] == pytest.approx(theirs["HRV_SD1"], abs=1e-4)
    assert ours["sd2_ms"] == pytest.approx(theirs["HRV_SD2"], abs=1e-4)
    assert ours["sample_entropy"] == pytest.approx(theirs["HRV_SampEn"], abs=1e-4)
    for key, sizes in (("dfa_alpha1", range(4, 13)), ("dfa_alpha2", range(13, 65))):
        alpha, _ = nk.fractal_dfa(rr_ms, scale=np.array(sizes), overlap=False)
        assert ours[key] == pytest.approx(alpha, abs=1e-4), key


def test_entropies_equal_neurokit(rr_ms, ours):
    tolerance = 0.2 * np.std(rr_ms, ddof=1)
    approximate, _ = nk.entropy_approximate(rr_ms, dimension=2, tolerance=tolerance)
    assert ours["approximate_entropy"] == pytest.approx(approximate, abs=1e-4)
    _, details = nk.entropy_multiscale(rr_ms, scale=5, dimension=2, tolerance=tolerance)
    assert ours["multiscale_entropy"] == pytest.approx(sum(details["Value"]), abs=1e-4)


def test_porges_bohrer_equals_its_steps_in_scipy(rr_ms, ours):
    _, _, even = spline(rr_ms)
    rest = (even - signal.savgol_filter(even, 41, 3))[20:-20]
    for edge, kind in ((0.12, "highpass"), (0.4, "lowpass")):
        rest = signal.sosfiltfilt(
            signal.butter(4, edge, kind, fs=4, output="sos"), rest
        )
    epochs = rest[: len(rest) // 120 * 120].reshape(-1, 120)
    expected = np.log(epochs.var(axis=1, ddof=1)).mean()
    assert ours["rsa_porges_bohrer"] == pytest.approx(expected, abs=0.01)


def test_band_powers_equal_scipy_and_are_near_neurokit(rr_ms, ours):
    ends_s, _, even = spline(rr_ms)
    welch = signal.welch(signal.detrend(even), 4, nperseg=len(even) // 2 * 2, nfft=2048)
    hz = np.arange(1, 257) / 512
    level = rr_ms - np.polyval(np.polyfit(ends_s, rr_ms, 1), ends_s)
    lomb = (
        hz,
        signal.lombscargle(ends_s, level, 2 * np.pi * hz) * 2 * rr_ms.mean() / 1000,
    )
    theirs = nk.hrv_frequency(intervals(rr_ms), normalize=False).iloc[0]
    for name, edges in (("lf", (0.04, 0.15)), ("hf", (0.15, 0.4))):
        assert ours[f"welch_{name}_ms2"] == pytest.approx(
            band(*welch, *edges), rel=0.005
        )
        assert ours[f"lomb_{name}_ms2"] == pytest.approx(band(*lomb, *edges), rel=0.005)
        assert ours[f"ar_{name}_ms2"] == pytest.approx(band(*lomb, *edges), rel=0.15)
        # Its segments are half as long, and here they leave out the last quarter.
        assert ours[f"{name}_ms2"] == pytest.approx(
            theirs[f"HRV_{name.upper()}"], rel=0.25
        )


def test_detrending_equals_the_published_formula(rr_ms, tmp_path):
    ends_s, grid_s, even = spline(rr_ms)
    second = sparse.diags([1.0, -2.0, 1.0], [0, 1, 2], shape=(len(even) - 2, len(even)))
    trend = spsolve((sparse.eye(len(even)) + 500**2 * second.T @ second).tocsc(), even)
    expected = np.std(rr_ms - np.interp(ends_s, grid_s, trend), ddof=1)
    found = sosiego(tmp_path, rr_ms, "--no-correction", "--detrend")["sdnn_ms"]
    assert found == pytest.approx(expected, abs=1e-3)


def test_correction_finds_the_faults_that_neurokit_finds(rr_ms, ours, tmp_path):
    beats = np.cumsum(np.r_[0, rr_ms])
    beats[250] -= 300
    beats = np.delete(np.insert(beats, 150, beats[150] - 450), 60)
    theirs, _ = nk.signal_fixpeaks(
        beats.round().astype(int), iterative=False, method="kubios"
    )
    found = sosiego(tmp_path, np.diff(beats))
    assert found["missed_beats"] == len(theirs["missed"]) == 1
    assert found["extra_beats"] == len(theirs["extra"]) == 1
    assert found["moved_beats"] == 1 <= len(theirs["ectopic"])
    assert found["rmssd_ms"] == pytest.approx(ours["rmssd_ms"], rel=0.01)

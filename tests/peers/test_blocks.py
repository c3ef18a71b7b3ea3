"""`sosiego blocks` beside SciPy, on real EEG and on the simulated demo; see docs/blocks.md."""

import io
import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pyedflib
import pytest
from scipy import signal, stats

BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30)}
RATE_HZ = 500
# Spectra are kept in single precision, and printed to seven figures.
CLOSE = {"rel": 1e-5}


def blocks(*arguments):
    table = subprocess.check_output([os.environ["SOSIEGO"], "blocks", *arguments])
    return pd.read_csv(io.BytesIO(table))


@pytest.fixture(scope="module", params=["Subject00", "Subject02"])
def person(request):
    """A function that gives one of our tables, and each channel's rest and task."""
    shared = os.environ.get("SOSIEGO_SHARED", Path(__file__).parents[3] / "shared")
    folder = Path(shared) / "data/eegmat"
    if not folder.exists():
        assert not os.environ.get("SOSIEGO_REQUIRE_DATA"), f"{folder} is required"
        pytest.skip("no data/eegmat")
    files = [folder / f"{request.param}_{run}.edf" for run in (1, 2)]
    labels = pd.read_csv(folder / "labels.csv").set_index("recording")
    channels = {}
    for file in files:
        span = labels.loc[file.name]
        with pyedflib.EdfReader(str(file)) as edf:
            for index, label in enumerate(edf.getSignalLabels()[:20]):
                samples = edf.readSignal(index)
                kept = samples[span.start_s * RATE_HZ : span.end_s * RATE_HZ]
                channels.setdefault(label, []).append(kept)
    call = [*files, "--labels", folder / "labels.csv", "--no-reject"]
    return lambda name, *more: blocks(*call, "--table", name, *more), channels


def band_power(hz, density, band):
    low, high = BANDS[band]
    return density[(hz >= low) & (hz < high)].sum(axis=0) * hz[1]


def welch(samples):
    return signal.welch(samples, RATE_HZ, nperseg=2 * RATE_HZ, detrend="linear")


def frames(samples):
    hz, _, density = signal.spectrogram(
        samples, RATE_HZ, "hann", 2 * RATE_HZ, RATE_HZ, detrend="linear"
    )
    return hz, density


def signed_r2(rest, task):
    is_task = np.r_[np.zeros(len(rest)), np.ones(len(task))]
    r = stats.pointbiserialr(is_task, np.r_[rest, task]).statistic
    return r * abs(r)


def test_band_powers_equal_welch(person):
    ours, channels = person
    table = ours("channels")
    assert len(table) == 40
    for row in table.itertuples():
        spectrum = welch(channels[row.channel][row.block - 1])
        for band in BANDS:
            theirs = band_power(*spectrum, band)
            assert getattr(row, band) == pytest.approx(theirs, **CLOSE)


def test_theta_beta_is_that_of_the_chosen_channels(person):
    ours, channels = person
    for block, ratio in enumerate(ours("blocks", "--eeg", "Fz,Cz").theta_beta):
        spectra = [welch(channels[f"EEG {site}"][block]) for site in ("Fz", "Cz")]
        theta, beta = (
            sum(band_power(*spectrum, band) for spectrum in spectra)
            for band in ("theta", "beta")
        )
        assert ratio == pytest.approx(theta / beta, **CLOSE)


def test_r2_equals_the_point_biserial_correlation_squared(person):
    ours, channels = person
    by_bin = ours("r2").set_index(["channel", "frequency_hz"]).signed_r2
    by_band = ours("bands").set_index(["channel", "band"]).signed_r2
    assert len(by_bin) == 20 * 61
    for label, sides in channels.items():
        (hz, rest), (_, task) = map(frames, sides)
        theirs = [signed_r2(rest[at], task[at]) for at in range(61)]
        assert by_bin[label].to_list() == pytest.approx(theirs, abs=1e-6)
        for band in BANDS:
            powers = (band_power(hz, side, band) for side in (rest, task))
            assert by_band[label, band] == pytest.approx(signed_r2(*powers), abs=1e-6)


def test_trends_and_kappa_equal_scipy(tmp_path):
    demo = tmp_path / "demo.edf"
    call = [os.environ["SOSIEGO"], "simulate", demo, "--demo", "simulated-blocks"]
    subprocess.check_call(call)
    blocks(demo, "--xlsx", tmp_path / "all.xlsx", "--eeg", "Fp1", "--epoch", "2")
    book = pd.read_excel(tmp_path / "all.xlsx", sheet_name=None)
    trends = book["trends"]
    assert len(trends) == 2 * 19
    for row in trends.itertuples():
        values = book["blocks"].query("label == @row.label")[row.feature]
        line = stats.linregress(np.arange(1, 7), values)
        reach = stats.t.ppf(0.975, 4) * line.stderr
        theirs = [line.slope, line.slope - reach, line.slope + reach]
        found = [row.slope_per_block, row.slope_low, row.slope_high]
        assert found == pytest.approx(theirs, abs=1e-3 * reach)
        assert row.p == pytest.approx(line.pvalue, abs=1e-3)
    adjusted = stats.false_discovery_control(trends.p)
    assert trends.q.to_list() == pytest.approx(adjusted, **CLOSE)

    guesses = book["predictions"]
    counts = pd.crosstab(guesses.label, guesses.predicted).to_numpy()
    chance = np.trace(stats.contingency.expected_freq(counts))
    kappa = (np.trace(counts) - chance) / (counts.sum() - chance)
    scores = book["scores"].set_index("metric").value
    assert scores["kappa"] == pytest.approx(kappa, **CLOSE)

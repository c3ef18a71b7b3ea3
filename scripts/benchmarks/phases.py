"""The table of phases beside two NeuroKit2 loops, and its time and memory for many recordings.

The exit status is 1 if a target is missed.
"""

import os
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import neurokit2 as nk
import numpy as np
import pandas as pd
import wfdb
from signals import DATA, check, cpu_s, missed, peak_mb, sosiego
from wfdb.io.convert.edf import read_edf

# Those with an ECG and a labels table.
CORPORA = (DATA / "eegmat-ecg", DATA / "drivedb")
HALF_HOURS = 100
Signals = dict[str, Any]
Loop = Callable[[Signals, int, list[slice]], object]


def read(path: Path) -> tuple[Signals, int]:
    """The signals under NeuroKit2's names, all at the ECG's rate as it needs them, and that rate."""
    if path.suffix == ".edf":
        record = read_edf(str(path))
        return {"ecg": record.p_signal[:, 0]}, round(record.fs)
    record = wfdb.rdrecord(path.with_suffix(""), smooth_frames=False)
    found = dict(zip(record.sig_name, record.e_p_signal, strict=True))
    names = {"ecg": "ECG", "rsp": "RESP", "eda": "hand GSR"}
    signals = {
        key: nk.signal_resample(
            pd.Series(found[name]).ffill().bfill(), len(found["ECG"]), method="numpy"
        )
        for key, name in names.items()
    }
    return signals, round(record.fs * len(found["ECG"]) / record.sig_len)


def usual(signals: Signals, rate: int, phases: list[slice]) -> object:
    """As its manual has it. It also delineates each beat, and gives indices that we do not."""
    processed, _ = nk.bio_process(**signals, sampling_rate=rate)
    parts = (processed[it].reset_index(drop=True) for it in phases)
    return [
        nk.bio_analyze(it, sampling_rate=rate, method="interval-related")
        for it in parts
    ]


def lean(signals: Signals, rate: int, phases: list[slice]) -> object:
    """Only the calls that our columns need. It has no gauge, coherence or quality."""
    beats, _ = nk.ecg_peaks(
        nk.ecg_clean(signals["ecg"], rate), rate, correct_artifacts=True
    )
    breaths = nk.rsp_process(signals["rsp"], rate)[0] if "rsp" in signals else None
    skin = nk.eda_process(signals["eda"], rate)[0] if "eda" in signals else None
    values = []
    for phase in phases:
        own = beats[phase].reset_index(drop=True)
        peaks = np.flatnonzero(own.ECG_R_Peaks)
        rr_ms = np.diff(peaks) * 1000 / rate
        values += [nk.hrv_time(peaks, rate)]
        values += [
            nk.hrv_frequency(peaks, rate, psd_method=it)
            for it in ("welch", "lombscargle", "burg")
        ]
        values += [
            nk.entropy_sample(rr_ms),
            nk.entropy_approximate(rr_ms),
            nk.entropy_multiscale(rr_ms, scale=5, dimension=2),
            nk.fractal_dfa(rr_ms, scale=np.arange(4, 13)),
        ]
        if breaths is not None and skin is not None:
            own["ECG_Rate"] = nk.signal_rate(peaks, rate, len(own))
            values += [
                nk.hrv_rsa(
                    own,
                    breaths[phase].reset_index(drop=True),
                    {"ECG_R_Peaks": peaks},
                    rate,
                )
            ]
            values += [breaths.RSP_Rate[phase].mean(), skin[phase].mean()]
    return values


def every_recording(loop: Loop) -> None:
    for corpus in CORPORA:
        for name, rows in pd.read_csv(corpus / "labels.csv").groupby("recording"):
            signals, rate = read(corpus / name)
            spans = zip(rows.start_s, rows.end_s, strict=True)
            loop(
                signals,
                rate,
                [slice(round(a * rate), round(b * rate)) for a, b in spans],
            )


def beside_neurokit() -> None:
    calls = [("phases", "--labels", it / "labels.csv") for it in CORPORA]
    ours = sum(min(sosiego(*call).cpu_s for _ in range(3)) for call in calls)
    for loop in (usual, lean):
        theirs = cpu_s(partial(every_recording, loop))
        print(
            f"Sosiego {ours:.2f} s, the {loop.__name__} loop {theirs:.0f} s of CPU: {theirs / ours:.0f} times"
        )
        check(
            f"Our time for each 300 of the {loop.__name__} loop's",
            300 * ours / theirs,
            1,
        )


def many(count: int) -> tuple[float, float]:
    """Seconds of CPU and MB for this many half hours of ECG and breathing, in six phases each."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sosiego("simulate", folder / "0.edf", "--seconds", 1800)
        for copy in range(1, count):
            os.link(folder / "0.edf", folder / f"{copy}.edf")
        call = ("phases", folder, "--every", 300)
        spent_s, mb = sosiego(*call).cpu_s, peak_mb(*call)
    print(f"{count} half hours: {spent_s:.1f} s of CPU, {mb:.0f} MB")
    return spent_s, mb


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    (spent_s, few_mb), (_, more_mb) = many(HALF_HOURS), many(3 * HALF_HOURS)
    check(f"Seconds of CPU for {HALF_HOURS} half hours", spent_s, 10)
    check("Memory for three times as many, as a multiple", more_mb / few_mb, 1.2)
    beside_neurokit()
    sys.exit(bool(missed))

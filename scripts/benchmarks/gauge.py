"""The gauge's held-out scores, and checks on the signals that it reads.

A wrist's pulse is set beside the wristband's own beats. Electrode motion and drift stand in for a
heart and a belt, and clean recordings show what refusing them costs.
"""

import csv
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("SOSIEGO_SHARED", ROOT.parent / "shared")).resolve() / "data"
WRISTS = ("stress-exercise", "stress-predict-all")
CORPORA = ("drivedb-15hz", "noneeg", *WRISTS)
OTHERS = ("eegmat-ecg", "nstdb", "mitdb", "bidmc")
ECG_HZ = 360

Row = dict[str, str]
Signal = NDArray[np.float64]


def run(*arguments: object) -> str:
    call = [os.environ["SOSIEGO"], *map(str, arguments)]
    return subprocess.run(call, check=True, capture_output=True, text=True).stdout


def sosiego(*arguments: object) -> list[Row]:
    return list(csv.DictReader(run(*arguments).splitlines()))


def share(flags: Iterable[object]) -> str:
    known = [bool(flag) for flag in flags]
    return f"{np.mean(known):.1%} of {len(known)}" if known else "none"


def labels(corpus: str) -> Path:
    return DATA / corpus / "labels.csv"


def as_shipped(title: str, corpus: str, *options: str) -> None:
    row = sosiego("evaluate", labels(corpus), "--model", "gauge", *options)[0]
    names = ("balanced_accuracy", "auc", "specificity", "answered")
    print(f"  {title}:", ", ".join(f"{it} {float(row[it]):.3f}" for it in names))


def wrist_windows(corpus: str) -> list[Row]:
    """The windows inside labelled spans, with the wristband's coverage, rate and RMSSD."""
    spans = list(csv.DictReader(labels(corpus).read_text().splitlines()))
    found = []
    for name in dict.fromkeys(span["recording"] for span in spans):
        path = DATA / corpus / name
        lines = path.with_suffix(".ibi.csv").read_text().splitlines()[1:]
        beats = np.array([it.split(",") for it in lines], float).reshape(-1, 2)
        for window in sosiego("analyze", path):
            start_s, end_s = float(window["start_s"]), float(window["end_s"])
            times_s, rr_ms = beats[(beats[:, 0] >= start_s) & (beats[:, 0] < end_s)].T
            window["covered"] = str(rr_ms.sum() / 60_000)
            steps_ms = np.diff(rr_ms)[abs(1000 * np.diff(times_s) - rr_ms[1:]) < 30]
            if len(steps_ms):
                window["own_bpm"] = str(60_000 / rr_ms.mean())
                window["own_rmssd_ms"] = str(np.sqrt(np.mean(steps_ms**2)))
            found += [
                window | {"label": span["label"]}
                for span in spans
                if span["recording"] == name
                and float(span["start_s"]) <= start_s
                and end_s <= float(span["end_s"])
            ]
    return found


def check_wrists() -> None:
    windows = [it for corpus in WRISTS for it in wrist_windows(corpus)]
    for title, moves in (("seated", False), ("cycling", True)):
        own = [it for it in windows if (it["label"] == "movement") == moves]
        print(f"  {title}: a rate in {share(it['heart_rate_bpm'] for it in own)}")
        print(f"    an RMSSD in {share(it['rmssd_ms'] for it in own)}")
        for least, most, within in ((0.8, 2.0, 2), (0.2, 0.8, 5)):
            near = share(
                it["heart_rate_bpm"]
                and abs(float(it["heart_rate_bpm"]) - float(it["own_bpm"])) <= within
                for it in own
                if least <= float(it["covered"]) < most and "own_bpm" in it
            )
            print(f"    covered from {least:.0%}: within {within} a minute in {near}")
    ratios = [
        float(it["rmssd_ms"]) / float(it["own_rmssd_ms"])
        for it in windows
        if it["rmssd_ms"] and float(it["covered"]) >= 0.8
    ]
    spread = np.quantile(ratios, [0.05, 0.5, 0.95]).round(2)
    print(f"  RMSSD over the wristband's, 5th, 50th and 95th percentile: {spread}")


def format_212(path: Path) -> Signal:
    """Both leads of a WFDB file, as rows."""
    low, both, high = np.fromfile(path, np.uint8).astype(int).reshape(-1, 3).T
    codes = np.array([low + ((both & 15) << 8), high + ((both >> 4) << 8)])
    leads: Signal = np.where(codes > 2047, codes - 4096, codes) / 200
    return leads


def analysed(path: Path, label: str, signal: Signal, rate_hz: int) -> list[Row]:
    np.savetxt(path, signal, "%.3f", header=label, comments="")
    return sosiego("analyze", path, "--rate", rate_hz)


def check_noise(path: Path) -> None:
    """The motion as recorded, backwards, faster and slower; alone, and after two minutes of ECG."""
    windows = []
    records = iter(sorted((DATA / "mitdb").glob("*.dat")))
    for lead in format_212(DATA / "nstdb/em.dat"):
        for speed in (1.0, -1.0, 0.7, 1.4):
            places = np.arange(0, len(lead) - 1, abs(speed))[: 1800 * ECG_HZ]
            noise = np.interp(places, np.arange(len(lead)), lead)
            noise = noise[:: int(np.sign(speed))]
            ecg = format_212(next(records))[0, : 120 * ECG_HZ]
            windows += analysed(path, "ECG", noise, ECG_HZ)
            both = np.concatenate([ecg - ecg.mean(), noise])
            windows += analysed(path, "ECG", both, ECG_HZ)[2:]
    print(f"  electrode motion: {share(it['heart_rate_bpm'] for it in windows)}")
    for corpus in ("mitdb", "bidmc"):
        paths = sorted((DATA / corpus).glob("*.hea"))
        clean = [it for path in paths for it in sosiego("analyze", path)]
        print(f"  {corpus}: {share(it['heart_rate_bpm'] for it in clean)}")


def check_drift(path: Path) -> None:
    walk = np.random.default_rng(1).normal(size=25 * 60 * 300).cumsum()
    groups = {"a random walk": analysed(path, "Resp", walk, 25)}
    for corpus in ("bidmc", "drivedb-15hz"):
        paths = sorted((DATA / corpus).glob("*.hea"))
        groups[corpus] = [it for path in paths for it in sosiego("analyze", path)]
    for title, windows in groups.items():
        print(f"  {title}: {share('drifts' in it['problem'] for it in windows)}")


def main() -> int:
    absent = [it for it in CORPORA + OTHERS if not (DATA / it).exists()]
    if absent:
        print(f"Gauge: skipped, since {DATA} lacks {', '.join(absent)}")
        return 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print(run("train-gauge", *map(labels, CORPORA), "--out", folder / "model.json"))
        print("The gauge as shipped")
        as_shipped("eegmat", "eegmat-ecg")
        as_shipped("noneeg with its skin", "noneeg", "--eda-unit", "uS")
        as_shipped("the drives with theirs", "drivedb-15hz", "--eda-unit", "uS")
        print("A wrist's pulse")
        check_wrists()
        print("Windows with a heart rate")
        check_noise(folder / "signal.csv")
        print("Windows whose breathing is called drift")
        check_drift(folder / "signal.csv")
    return 0


if __name__ == "__main__":
    sys.exit(main())

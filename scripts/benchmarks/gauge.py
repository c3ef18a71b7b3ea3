"""The gauge's held-out scores, and two checks on them.

One repeats the validation with a baseline of one minute, as the live monitor takes. The other asks
whether bad signal stands in for stress: scikit-learn fits the gauge's features again, and is scored
on the windows in which nothing at all was wrong.
"""

import csv
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import balanced_accuracy_score, roc_auc_score
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("SOSIEGO_SHARED", ROOT.parent / "shared")).resolve() / "data"
DRIVES = DATA / "drivedb-15hz/labels.csv"
ARITHMETIC = DATA / "eegmat-ecg/labels.csv"
BASELINE_S = 180.0

Row = dict[str, str]


def sosiego(*arguments: object) -> list[Row]:
    call = [os.environ["SOSIEGO"], *map(str, arguments)]
    done = subprocess.run(call, check=True, capture_output=True, text=True)
    return list(csv.DictReader(done.stdout.splitlines()))


def report(title: str, row: Row) -> None:
    def score(name: str) -> str:
        value, low, high = (float(row[name + end]) for end in ("", "_low", "_high"))
        return f"{value:.3f} ({low:.2f}-{high:.2f})"

    answered = float(row["answered"])
    print(f"  {title:44} {score('balanced_accuracy')}  {score('auc')}  {answered:.0%}")


def first_rests(spans: list[Row]) -> dict[str, Row]:
    return {
        span["subject"]: span for span in reversed(spans) if span["label"] == "baseline"
    }


def with_short_baselines(spans: list[Row], path: Path) -> Path:
    """Labels whose first rests begin with a two-minute span, of which half is the baseline."""
    rests = first_rests(spans)
    with path.open("w", newline="") as file:
        table = csv.DictWriter(file, list(spans[0]))
        table.writeheader()
        for span in spans:
            row = span | {"recording": str(DRIVES.parent / span["recording"])}
            if span is rests[span["subject"]]:
                cut_s = str(float(span["start_s"]) + 120)
                table.writerow(row | {"end_s": cut_s})
                row["start_s"] = cut_s
            table.writerow(row)
    return path


def labelled_windows(spans: list[Row]) -> list[Row]:
    """The windows inside the spans of each drive's first recording, less the baseline."""
    found = []
    for rest in first_rests(spans).values():
        from_s = float(rest["start_s"])
        baseline = f"{from_s}-{from_s + BASELINE_S}"
        path = DRIVES.parent / rest["recording"]
        for window in sosiego("analyze", path, "--features", "--baseline", baseline):
            start_s, end_s = float(window["start_s"]), float(window["end_s"])
            found += [
                window | {"subject": span["subject"], "label": span["label"]}
                for span in spans
                if span["recording"] == rest["recording"]
                and start_s >= max(float(span["start_s"]), from_s + BASELINE_S)
                and end_s <= float(span["end_s"])
            ]
    return found


def check_glitches(spans: list[Row]) -> None:
    names = json.loads((ROOT / "models/calibrated.json").read_text())["features"]
    windows = [it for it in labelled_windows(spans) if all(it[name] for name in names)]
    rows = np.array([[float(it[name]) for name in names] for it in windows])
    stress = np.array([it["label"] == "stress" for it in windows])
    good = np.array(
        [float(it["heart_good"]) * float(it["breathing_good"]) for it in windows]
    )
    model = make_pipeline(
        StandardScaler(), LogisticRegression(C=0.1, class_weight="balanced")
    )
    drives = [it["subject"] for it in windows]
    decisions = cross_val_predict(
        model,
        rows,
        stress,
        groups=drives,
        cv=LeaveOneGroupOut(),
        method="decision_function",
    )
    clean = good == 1
    accuracy = balanced_accuracy_score(stress[clean], decisions[clean] > 0)
    auc = roc_auc_score(stress[clean], decisions[clean])
    print(
        f"  scikit-learn, on the {clean.sum()} faultless windows: {accuracy:.3f}, AUC {auc:.3f}"
    )
    print(f"  the share of bad signal alone: AUC {roc_auc_score(stress, -good):.3f}")


def main() -> int:
    if not (DRIVES.exists() and ARITHMETIC.exists()):
        print(f"Gauge: skipped, since {DRIVES} or {ARITHMETIC} is absent")
        return 0
    spans = list(csv.DictReader(DRIVES.read_text().splitlines()))
    print("Gauge: balanced accuracy, AUC and share answered")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "model.json"
        short = with_short_baselines(spans, Path(folder) / "labels.csv")
        for title, labels in (
            ("by drive (targets 0.89, 0.95, 85 %)", DRIVES),
            ("the same with a one-minute baseline", short),
        ):
            report(
                title,
                sosiego("train", labels, "--recipe", "calibrated", "--out", out)[0],
            )
    twin = ROOT / "models/calibrated_heart.json"
    report(
        "eegmat, heart alone (target 0.90)",
        sosiego("evaluate", ARITHMETIC, "--model", twin)[0],
    )
    check_glitches(spans)
    return 0


if __name__ == "__main__":
    sys.exit(main())

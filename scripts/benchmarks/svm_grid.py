"""The SVM's full grid, against scikit-learn's GridSearchCV on the same windows, folds and core.

Sosiego's time is that of the whole command, so it includes reading and analysing the recordings.
scikit-learn is given the finished features.
"""

import csv
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from sklearn.model_selection import GridSearchCV, PredefinedSplit
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

SHARED = Path(os.environ.get("SOSIEGO_SHARED", Path(__file__).parents[3] / "shared"))
LABELS = SHARED / "data/drivedb-15hz/labels.csv"
# One window every four minutes gives about the 240 of a forty-person study.
HOP_S = os.environ.get("SVM_GRID_HOP_S", "240")
TEMPORAL = ("flow_mean", "flow_sd", "flow_iqr", "flow_kurtosis")
FOLDS = 5
TARGET = 3.0


class NegativeCostSvc(SVC):  # type: ignore[misc]
    """An SVC whose C is the negative class's, with C+ = C- * N- / N+ in each training part."""

    def fit(self, rows: np.ndarray, labels: np.ndarray) -> "NegativeCostSvc":
        self.class_weight = {False: 1.0, True: (~labels).sum() / labels.sum()}
        super().fit(rows, labels)
        return self


def sosiego(command: str, *options: str) -> tuple[list[dict[str, str]], float]:
    """A command's table and its CPU time."""
    call = [os.environ["SOSIEGO"], command, str(LABELS), "--hop", HOP_S, *options]
    before = os.times()
    one_core = os.environ | {"RAYON_NUM_THREADS": "1"}
    done = subprocess.run(
        call, env=one_core, check=True, capture_output=True, text=True
    )
    after = os.times()
    user_s = after.children_user - before.children_user
    system_s = after.children_system - before.children_system
    return list(csv.DictReader(done.stdout.splitlines())), user_s + system_s


def examples() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows of the psd_flow space, their labels, and the folds that Sosiego deals them into."""
    windows, _ = sosiego("compare", "--table", "windows")
    names = [
        name for name in windows[0] if name.startswith("flow_psd_") or name in TEMPORAL
    ]
    windows = [window for window in windows if all(window[name] for name in names)]
    rows = np.array([[float(window[name]) for name in names] for window in windows])
    labels = np.array([window["label"] == "stress" for window in windows])
    _, people = np.unique(
        [window["subject"] for window in windows], return_inverse=True
    )
    return rows, labels, people % FOLDS


def grid_search(
    rows: np.ndarray, labels: np.ndarray, folds: np.ndarray
) -> tuple[dict[tuple[float, float], float], float]:
    """scikit-learn's pooled balanced accuracy for each gamma and C, and its CPU time."""

    def share(model: Pipeline, tested: np.ndarray, truth: np.ndarray) -> float:
        right = truth[model.predict(tested) == truth]
        return float(right.sum() / labels.sum() + (~right).sum() / (~labels).sum()) / 2

    pipeline = Pipeline([("scale", StandardScaler()), ("svm", NegativeCostSvc())])
    grid = {"svm__gamma": 2.0 ** np.arange(-15, 16), "svm__C": 2.0 ** np.arange(-5, 16)}
    search = GridSearchCV(
        pipeline, grid, scoring=share, cv=PredefinedSplit(folds), refit=False
    )
    start = time.process_time()
    results = search.fit(rows, labels).cv_results_
    spent_s = time.process_time() - start
    cells = [(cell["svm__gamma"], cell["svm__C"]) for cell in results["params"]]
    return dict(zip(cells, FOLDS * results["mean_test_score"], strict=True)), spent_s


def main() -> int:
    if not LABELS.exists():
        print(f"SVM grid: skipped, since {LABELS} is absent")
        return 0
    rows, labels, folds = examples()
    table, ours_s = sosiego("tune", "--space", "psd_flow", "--classifier", "svm")
    ours = {
        (float(r["gamma"]), float(r["c"])): float(r["balanced_accuracy"]) for r in table
    }
    theirs, theirs_s = grid_search(rows, labels, folds)
    apart = np.array([abs(ours[cell] - theirs[cell]) for cell in theirs])

    print(
        f"SVM grid: {len(theirs)} settings, {FOLDS} folds, {rows.shape[0]} x {rows.shape[1]}"
    )
    print(
        f"  Sosiego       {ours_s:7.2f} s of CPU, best score {max(ours.values()):.4f}"
    )
    print(
        f"  GridSearchCV  {theirs_s:7.2f} s of CPU, best score {max(theirs.values()):.4f}"
    )
    print(f"  {theirs_s / ours_s:.1f} times faster (target {TARGET:.0f})")
    print(
        f"  scores: {np.mean(apart < 1e-9):.0%} equal, mean difference {apart.mean():.4f}"
    )
    return int(theirs_s < TARGET * ours_s)


if __name__ == "__main__":
    sys.exit(main())

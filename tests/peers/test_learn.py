"""The values that the learn crate is tested against really are scikit-learn's and SciPy's.

Run this file as a script to write them again.
"""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from sklearn import metrics
from sklearn.decomposition import PCA
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

FIXTURE = Path(__file__).parents[2] / "crates/learn/tests/learn/peers.json"
SVM_SETTINGS = [
    (0.2, 1.0),
    (1 / 512, 512.0),
    (4.0, 8.0),
    (0.05, 1 / 32),
    (0.1, 32768.0),
]


def inputs():
    random = np.random.RandomState(7)
    labels = np.arange(80) % 3 == 0
    hidden = random.normal(size=(80, 3)) + 1.2 * labels[:, None] * [1, 0, -0.5]
    mixed = hidden @ random.normal(size=(3, 5)) + 0.1 * random.normal(size=(80, 5))
    rows = (mixed * [1, 10, 0.1, 100, 1] + [0, 50, 0, -300, 2]).round(3)

    def sample(size, shift, digits):
        return (random.normal(size=size) * 2 + shift).round(digits).tolist()

    sizes = [(6, 6, 4), (5, 20, 4), (16, 16, 4), (12, 12, 0), (30, 30, 0), (55, 55, 4)]
    return {
        "rows": rows[:70].tolist(),
        "labels": labels[:70].tolist(),
        "queries": rows[70:].tolist(),
        "probabilities": (random.uniform(0, 0.7, 70) + 0.3 * labels[:70])
        .round(1)
        .tolist(),
        "samples": [[sample(m, 0, d), sample(n, 1, d)] for m, n, d in sizes],
        "p": random.uniform(0, 0.6, 9).round(3).tolist(),
    }


def classifiers(given):
    labels = np.array(given["labels"])
    scaler = StandardScaler().fit(given["rows"])
    rows, queries = scaler.transform(given["rows"]), scaler.transform(given["queries"])
    pca = PCA(0.98, svd_solver="full").fit(rows)
    neighbours = NearestNeighbors(n_neighbors=6).fit(pca.transform(rows))
    distances, nearest = neighbours.kneighbors(pca.transform(queries))
    votes = distances**-2 / np.bincount(labels)[labels[nearest].astype(int)]
    logistic = LogisticRegression(
        C=0.5, class_weight="balanced", tol=1e-12, solver="newton-cg"
    )
    weight = {False: 1, True: (~labels).sum() / labels.sum()}

    def svm(gamma, c):
        fitted = SVC(C=c, gamma=gamma, class_weight=weight, tol=1e-8).fit(rows, labels)
        return {
            "gamma": gamma,
            "c": c,
            "decisions": fitted.decision_function(queries).tolist(),
        }

    return {
        "pca": pca.transform(queries).tolist(),
        "knn": ((votes * labels[nearest]).sum(1) / votes.sum(1)).tolist(),
        "logistic": logistic.fit(rows, labels).predict_proba(queries)[:, 1].tolist(),
        "svm": [svm(gamma, c) for gamma, c in SVM_SETTINGS],
    }


def scores(given):
    truth, probabilities = np.array(given["labels"]), np.array(given["probabilities"])
    verdicts = probabilities > 0.5
    balance = 1 / np.bincount(truth)[truth.astype(int)]
    return {
        "accuracy": metrics.accuracy_score(truth, verdicts),
        "balanced_accuracy": metrics.balanced_accuracy_score(truth, verdicts),
        "sensitivity": metrics.recall_score(truth, verdicts),
        "specificity": metrics.recall_score(~truth, ~verdicts),
        "ppv": metrics.precision_score(truth, verdicts),
        "npv": metrics.precision_score(~truth, ~verdicts),
        "auc": metrics.roc_auc_score(truth, probabilities),
        "kappa": metrics.cohen_kappa_score(truth, verdicts),
        "brier": metrics.brier_score_loss(truth, probabilities, sample_weight=balance),
    }


def rank_tests(a, b):
    found = {
        "mann_whitney": stats.mannwhitneyu(a, b),
        "interval": stats.ttest_1samp(a, 0).confidence_interval(),
    }
    if len(a) == len(b):
        found["wilcoxon"] = stats.wilcoxon(b, a)
    return {name: [float(value) for value in pair] for name, pair in found.items()}


def expected(given):
    return classifiers(given) | {
        "scores": scores(given),
        "tests": [rank_tests(a, b) for a, b in given["samples"]],
        "q": stats.false_discovery_control(given["p"]).tolist(),
    }


def numbers(value):
    if isinstance(value, dict):
        value = [value[key] for key in sorted(value)]
    return (
        [x for item in value for x in numbers(item)]
        if isinstance(value, list)
        else [value]
    )


def test_the_stored_values_are_the_peers():
    stored = json.loads(FIXTURE.read_text())
    assert numbers(expected(stored["given"])) == pytest.approx(
        numbers(stored["expected"]), 1e-5
    )


if __name__ == "__main__":
    FIXTURE.write_text(
        json.dumps({"given": inputs(), "expected": expected(inputs())}) + "\n"
    )

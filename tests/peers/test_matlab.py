"""MATLAB files as SciPy writes them give the values that went in."""

import json
import os
import subprocess

import numpy as np
import pytest
from scipy.io import savemat

ECG, RESP = np.random.default_rng(3).normal(size=(2, 1000))
TIME = np.arange(1000) / 250
BOTH = [("ECG", 250, ECG), ("Resp", 250, RESP)]
WORKSPACES = {
    "vectors": ({"ECG": ECG, "Resp": RESP, "Fs": 250, "age": 31}, BOTH),
    "times": ({"t": TIME, "ECG": ECG, "Resp": RESP}, BOTH),
    "times and a rate": ({"t": TIME, "ECG": ECG, "Resp": RESP, "fs": 250}, BOTH),
    "biopac": (
        {
            "data": np.c_[ECG, RESP],
            "labels": ["ECG ", "Resp"],
            "isi": 4,
            "isi_units": "ms",
        },
        BOTH,
    ),
    "rows in a struct": (
        {
            "rec": {
                "data": np.array([ECG, RESP]),
                "srate": 250,
                "label": np.array(["ECG", "Resp"], dtype=object),
            }
        },
        BOTH,
    ),
    "two rates": (
        {"ecg": ECG, "fs_ecg": 250, "resp": RESP[:100], "fs_resp": 25},
        [("ecg", 250, ECG), ("resp", 25, RESP[:100])],
    ),
    "a matrix with its times": ({"x": np.c_[TIME, ECG]}, [("x 2", 250, ECG)]),
    "labchart": (
        {
            "data": np.r_[ECG, RESP[:100]],
            "datastart": [[1], [1001]],
            "dataend": [[1000], [1100]],
            "samplerate": [[250], [25]],
            "titles": ["ECG ", "Resp"],
        },
        [("ECG", 250, ECG), ("Resp", 25, RESP[:100])],
    ),
}


def sosiego(*args):
    command = [os.environ["SOSIEGO"], *map(str, args)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("name", WORKSPACES)
def test_a_workspace_gives_its_signals(name, tmp_path):
    variables, expected = WORKSPACES[name]
    ways = [{}, {"do_compression": True, "oned_as": "column"}]
    if "rec" not in variables:
        ways.append({"format": "4"})
    for way in ways:
        savemat(tmp_path / "a.mat", variables, **way)
        found = json.loads(sosiego("info", tmp_path / "a.mat", "--json"))["channels"]
        for channel, (label, rate_hz, values) in zip(found, expected, strict=True):
            assert (channel["label"], channel["rate_hz"]) == (label, rate_hz), way
            assert channel["samples"] == len(values)
            assert channel["mean"] == pytest.approx(values.mean(), abs=1e-6)


def test_a_variable_may_list_beats(tmp_path):
    intervals_ms = np.tile([800, 840, 760], 40)
    for variables in (
        {"RR": intervals_ms / 1000},
        {"r_peaks": np.cumsum(intervals_ms // 4), "fs": 250},
    ):
        savemat(tmp_path / "a.mat", variables)
        found = json.loads(sosiego("hrv", tmp_path / "a.mat", "--json"))
        assert found["mean_hr_bpm"] == pytest.approx(75, abs=0.1)

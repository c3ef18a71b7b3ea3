"""What Sosiego writes, read by other tools; and what they write, read by Sosiego."""

import datetime
import hashlib
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyedflib
import pytest

FORMULA = '=HYPERLINK("x")<b>'
ECG = np.round(np.sin(np.arange(2500) / 9) * 1.5, 3)
BELT = np.round(np.cos(np.arange(125) / 7) * 400, 1)


def sosiego(*args):
    command = [os.environ["SOSIEGO"], *map(str, args)]
    return subprocess.run(
        command, check=True, capture_output=True, text=True, timeout=120
    ).stdout


@pytest.fixture
def source(tmp_path):
    """Ten seconds at two rates, with a note that looks like a formula."""
    table = pd.DataFrame({"time_s": np.arange(2500) / 250, "ECG (mV)": ECG})
    table.loc[::20, "Resp (uV)"] = BELT
    table.loc[500, "event"] = FORMULA
    table.to_csv(tmp_path / "source.csv", index=False)
    return tmp_path / "source.csv"


def converted(source, extension):
    target = source.with_name(f"out.{extension}")
    sosiego("convert", source, target)
    return target


def test_pyedflib_reads_our_edf(source):
    with pyedflib.EdfReader(str(converted(source, "edf"))) as edf:
        assert edf.getSignalLabels() == ["ECG", "Resp"]
        assert list(edf.getSampleFrequencies()) == [250, 12.5]
        np.testing.assert_allclose(edf.readSignal(0), ECG, atol=1e-9)
        np.testing.assert_allclose(edf.readSignal(1), BELT, atol=1e-9)
        onsets, _, texts = edf.readAnnotations()
        assert (list(onsets), list(texts)) == ([2], [FORMULA])


@pytest.mark.parametrize(
    ("extension", "read", "note"),
    [("csv", pd.read_csv, f"'{FORMULA}"), ("xlsx", pd.read_excel, FORMULA)],
)
def test_pandas_reads_our_tables(source, extension, read, note):
    table = read(converted(source, extension))
    np.testing.assert_array_equal(table["ECG (mV)"], ECG)
    np.testing.assert_array_equal(table["Resp (uV)"].dropna(), BELT)
    assert list(table["event"].dropna()) == [note]


def test_a_note_is_no_formula_in_a_workbook(source):
    cell = openpyxl.load_workbook(converted(source, "xlsx"))["Events"]["C2"]
    assert (cell.value, cell.data_type) == (FORMULA, "s")


def test_we_read_a_workbook_with_a_cover_a_title_and_clock_times(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Estudio piloto"])
    sheet = book.create_sheet("Datos")
    for row in (["Sujeto 4"], [], [None, "Hora", "ECG (mV)"]):
        sheet.append(row)
    start = datetime.datetime(2026, 2, 1, 23, 59, 55)
    for index, value in enumerate(ECG):
        sheet.append([None, start + datetime.timedelta(milliseconds=4 * index), value])
    book.save(tmp_path / "book.xlsx")
    (channel,) = json.loads(sosiego("info", tmp_path / "book.xlsx", "--json"))[
        "channels"
    ]
    assert (channel["kind"], channel["rate_hz"], channel["samples"]) == (
        "ecg",
        250,
        2500,
    )
    assert channel["mean"] == pytest.approx(ECG.mean())


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    archive = tmp_path_factory.mktemp("simulated") / "simulated.zip"
    sosiego("simulate", archive)
    return archive


def unpacked(archive, folder):
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(folder)
    return folder


def with_trials(archive, folder):
    """The archive, unpacked, as that of a session with trials and questionnaires."""
    fixtures = Path(__file__).parents[2] / "crates/engine/tests/engine/protocol"
    own = unpacked(archive, folder) / "sourcedata/sosiego"
    opening = {"version": 1, "channels": [], "simulated": True}
    journal = {
        "opening": opening,
        "title": "",
        "events": [],
        "gaps": [],
        "gains": [],
        "interrupted": False,
        "session": json.loads((fixtures / "session-trials-v1.json").read_text()),
    }
    (own / "journal.json").write_text(json.dumps(journal))
    digest = hashlib.sha256((own / "journal.json").read_bytes()).hexdigest()
    with (own / "SHA256SUMS").open("a") as sums:
        sums.write(f"{digest}  sourcedata/sosiego/journal.json\n")
    return folder


@pytest.mark.parametrize("kind", ["simulated", "two rates", "trials"])
def test_an_archive_is_a_valid_bids_data_set(kind, simulated, source, tmp_path):
    sosiego(
        "convert",
        with_trials(simulated, tmp_path / "session")
        if kind == "trials"
        else {"simulated": simulated, "two rates": source}[kind],
        tmp_path / "new.zip",
    )
    root = unpacked(tmp_path / "new.zip", tmp_path / "bids")
    validator = Path(sys.executable).with_name("bids-validator-deno")
    report = subprocess.run(
        [validator, root, "--format", "json"],
        check=False,
        capture_output=True,
        text=True,
        timeout=300,
    )
    issues = json.loads(report.stdout)["issues"]["issues"]
    assert [issue for issue in issues if issue["severity"] == "error"] == []
    if kind == "trials":
        events = pd.read_csv(next(root.glob("sub-*/beh/*_events.tsv")), sep="\t")
        trial = events[events.trial_type == "negative"].iloc[0]
        wanted = ["onset", "answer", "response_time", "rating_valence", "lab_onset"]
        assert list(trial[wanted]) == [20, "j", 0.45, 2, "x"]
    for line in (root / "sourcedata/sosiego/SHA256SUMS").read_text().splitlines():
        digest, name = line.split("  ")
        assert hashlib.sha256((root / name).read_bytes()).hexdigest() == digest


def test_an_archive_holds_nine_signals_and_their_edf(simulated, tmp_path):
    root = unpacked(simulated, tmp_path)
    raw, derived = (
        pd.read_csv(
            next(root.glob(f"{folder}sub-*/beh/*_physio.tsv.gz")), sep="\t", header=None
        )
        for folder in ("", "derivatives/sosiego/")
    )
    assert (raw.shape[1], derived.shape[1], len(derived)) == (4, 5, len(raw))
    with pyedflib.EdfReader(str(root / "sourcedata/recording.edf")) as edf:
        for column in raw:
            np.testing.assert_allclose(
                edf.readSignal(column)[: len(raw)],
                raw[column],
                atol=np.ptp(raw[column]) / 65000,
            )


def test_results_are_the_same_in_csv_xlsx_and_an_rr_list(simulated, tmp_path):
    sosiego("export", simulated, tmp_path / "all.xlsx")
    sheets = pd.read_excel(tmp_path / "all.xlsx", sheet_name=None)
    assert list(sheets) == ["summary", "windows", "beats", "breaths"]
    for name, sheet in sheets.items():
        sosiego("export", simulated, tmp_path / "one.csv", "--table", name)
        pd.testing.assert_frame_equal(
            pd.read_csv(tmp_path / "one.csv"), sheet, check_dtype=False
        )
    sosiego("export", simulated, tmp_path / "rr.txt")
    np.testing.assert_allclose(
        np.loadtxt(tmp_path / "rr.txt"), sheets["beats"]["rr_ms"].dropna(), atol=2e-3
    )

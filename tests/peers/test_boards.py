"""Other people's clients read our simulated devices, and must get what our decoders get."""

import csv
import importlib.metadata
import os
import runpy
import subprocess
import sys
import time
import types
from contextlib import contextmanager

import numpy as np
import pytest
import serial

SOSIEGO = os.environ["SOSIEGO"]
SAMPLES = 400


def ours(protocol, folder):
    """The device's first seconds through our decoder, one row a sample."""
    path = folder / "ours.csv"
    command = [SOSIEGO, "simulate", path, "--protocol", protocol, "--state", "rest"]
    subprocess.run([*command, "--seconds", "20"], check=True)
    with path.open(encoding="utf-8-sig") as file:
        names, *rows = csv.reader(line for line in file if not line.startswith("#"))
    signals = [i for i, name in enumerate(names) if i and "event" not in name.lower()]
    return np.array([[float(row[i]) for i in signals] for row in rows])


@contextmanager
def device(protocol):
    command = [SOSIEGO, "simulate", "--pty", "--protocol", protocol, "--state", "rest"]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


def assert_within(theirs, whole, tolerance=1e-9):
    """Their samples are a stretch of ours; a client may throw away the first few."""
    theirs = np.asarray(theirs, dtype=float)
    assert len(theirs) >= SAMPLES and theirs.shape[1] == whole.shape[1]
    assert theirs[:, 0].std() > 0
    starts = range(len(whole) - len(theirs))
    errors = [np.abs(whole[i : i + len(theirs)] - theirs).max() for i in starts]
    assert min(errors) <= tolerance


def test_chords(tmp_path):
    # The package's __init__ starts a web application, so its serial reader is run alone.
    package = importlib.metadata.distribution("chordspy")
    module = runpy.run_path(str(package.locate_file("chordspy/chords_serial.py")))
    client = module["Chords_USB"]()
    with device("chords") as port:
        assert not client.connect_hardware(port, 115200, timeout=0.1)
        assert client.connect_hardware(port, 230400)
        client.send_command("START")
        while not client.data[0, -SAMPLES]:
            client.read_data()
        client.ser.close()
    assert client.supported_boards[client.board]["sampling_rate"] == 250
    assert_within(client.data[:, -SAMPLES:].T, ours("chords", tmp_path))


def test_bitalino(tmp_path):
    from bitalino import BITalino

    with device("bitalino") as port:
        client = BITalino(port, timeout=10)
        client.start(1000, [0, 1, 2, 3, 4, 5])
        frames = client.read(2 * SAMPLES).astype(float)
        client.stop()
        client.close()
    assert list(frames[:18, 0]) == [*range(16), 0, 1]
    inputs = frames[:, 5:]
    inputs[:, 0] = (inputs[:, 0] / 1024 - 0.5) * 3300 / 1100
    inputs[:, 1] = (inputs[:, 1] / 1024 - 0.5) * 100
    assert_within(inputs, ours("bitalino", tmp_path))


@pytest.mark.parametrize(
    "inputs", [[2], [2, 3], [2, 3, 4], [0, 2, 3, 5], [0, 1, 2, 3, 4]]
)
def test_bitalino_frames_of_every_length(inputs):
    from bitalino import BITalino

    with device("bitalino") as port:
        client = BITalino(port, timeout=10)
        client.start(100, inputs)
        frames = client.read(10)
        client.close()
    # The inputs from the third on stand at nine times their index.
    for column, index in enumerate(inputs, start=5):
        assert index < 2 or set(frames[:, column]) == {9 * index}


def read_with_brainflow(protocol, board_name):
    from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams

    board_id, parameters = BoardIds[board_name].value, BrainFlowInputParams()
    with device(protocol) as parameters.serial_port:
        board = BoardShim(board_id, parameters)
        board.prepare_session()
        board.start_stream()
        deadline = time.monotonic() + 30
        while board.get_board_data_count() <= SAMPLES and time.monotonic() < deadline:
            time.sleep(0.1)
        data = board.get_board_data()
        board.release_session()
    return data[BoardShim.get_eeg_channels(board_id)].T


def test_cyton_in_microvolts(tmp_path):
    theirs = read_with_brainflow("cyton", "CYTON_BOARD")
    assert_within(theirs, ours("cyton", tmp_path), tolerance=1e-3)


def test_cyton_with_a_daisy(tmp_path):
    # The first of BrainFlow's rows has no Daisy packet before it.
    theirs = read_with_brainflow("cyton-daisy", "CYTON_DAISY_BOARD")[1:]
    assert_within(theirs, ours("cyton-daisy", tmp_path), tolerance=1e-3)


def test_olimex(tmp_path, monkeypatch):
    # This community client imports pip, only to find its sample data.
    monkeypatch.setitem(sys.modules, "pip", types.ModuleType("pip"))
    from olimex.exg import PacketStreamReader

    with device("olimex") as port, serial.Serial(port, 57600) as line:
        reader, rows = PacketStreamReader(line), []
        while len(rows) < SAMPLES:
            if reader.packets_in_waiting < 2:
                time.sleep(0.01)
            elif row := next(reader):
                rows.append(row)
    # It turns every value upside down.
    assert_within(1024 - np.array(rows), ours("olimex", tmp_path))

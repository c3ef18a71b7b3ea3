//! Fixed bytes from outside this crate. Ours were packed with Python's `struct` and `zlib.crc32`,
//! and are the examples in `docs/wire-protocol.md`; the others follow their makers' descriptions.

use sosiego_wire::{
    native::{self, Board, Command, Flags, FrameError, Identity, Message, front_end},
    others::{Decoder, Field, Framing, Item, Layout, TextShape, heart_rate::Measurement},
};

const GREETING: &str = "00 07 01 01 44 33 22 11 03 E8 03 07 04 0C B8 0B 80 01 02 01 \
                        13 01 02 03 04 05 06 07 08 09 0A 0B 0C 9E 53 FB 10 CE D0 00";
const SAMPLES: &str = "00 09 01 02 44 33 22 11 E8 03 01 11 80 01 04 01 \
                       DE 05 78 05 82 05 6C 07 72 02 A7 BE 00";
const SAMPLES_WITH_A_NEW_FIELD: &str = "00 09 01 02 44 33 22 11 E8 03 01 13 80 01 04 01 \
                                        DE 05 78 05 82 05 6C 07 07 07 64 D5 FB 63 00";

fn hex(text: &str) -> Vec<u8> {
    let byte = |pair| u8::from_str_radix(pair, 16).unwrap();
    text.split_whitespace().map(byte).collect()
}

fn with_message(frame: &str, check: impl FnOnce(Result<Message, FrameError>)) {
    let (bytes, mut decoder) = (hex(frame), native::Decoder::default());
    for &byte in &bytes[..bytes.len() - 1] {
        assert!(decoder.push(byte).is_none());
    }
    check(decoder.push(0).unwrap());
}

fn samples(framing: &Framing, bytes: &[u8]) -> Vec<Vec<f64>> {
    let mut samples = Vec::new();
    Decoder::new(framing).push(bytes, |item| {
        if let Item::Sample(values) = item {
            samples.push(values.to_vec());
        }
    });
    samples
}

#[test]
fn commands_have_the_documented_bytes() {
    for (command, frame) in [
        (Command::Greet, "00 07 01 81 08 90 7D C2 00"),
        (Command::Start, "00 07 01 82 B2 C1 74 5B 00"),
        (Command::Stop, "00 07 01 83 24 F1 73 2C 00"),
        (Command::SetGain(200), "00 08 01 84 C8 E8 A4 D3 34 00"),
        (Command::TestSignal(true), "00 08 01 85 01 BD EF 70 CF 00"),
    ] {
        assert_eq!(*command.frame(), hex(frame));
        with_message(frame, |got| assert_eq!(got, Ok(Message::Command(command))));
    }
}

#[test]
fn a_board_sends_the_documented_greeting_and_samples() {
    let identity = Identity {
        boot_id: 0x1122_3344,
        serial: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
        firmware: [0, 1, 0],
        bits: 12,
        vref_mv: 3000,
        delay_us: 21_406,
        flags: Flags::default(),
    };
    let (mut board, mut sent) = (Board::new(identity, 128), Vec::new());
    let mut sink = |frame: &[u8]| sent.push(frame.to_vec());
    board.obey(Command::Start, &mut sink);
    board.lose(1000, &mut sink);
    board.sample([1502, 1400, 1410, 1900], &mut sink);
    board.flush(&mut sink);
    assert_eq!(sent, [hex(GREETING), hex(SAMPLES)]);
    let greeting = *board.greeting();
    with_message(GREETING, |m| assert_eq!(m, Ok(Message::Greeting(greeting))));
    assert_eq!((greeting.volts(4095), greeting.volts(1365)), (3.0, 1.0));
}

#[test]
fn later_additions_to_the_protocol_are_passed_over() {
    with_message(SAMPLES_WITH_A_NEW_FIELD, |longer| {
        with_message(SAMPLES, |known| assert_eq!(longer, Ok(known.unwrap())));
    });
    let (new_type, new_version) = ("00 07 01 7F 13 4F 78 98 00", "00 07 02 01 EB 40 E8 04 00");
    with_message(new_type, |m| {
        assert_eq!(m, Err(FrameError::UnknownType(0x7F)))
    });
    with_message(new_version, |m| assert_eq!(m, Err(FrameError::Version(2))));
}

#[test]
fn the_gain_is_undone_as_the_circuit_requires() {
    // Step 128 gives G = 7, so 1 mV reads 1.1 · (1 + 0.001 · 10.25 · 7) V.
    assert!((front_end::ecg_mv(1.178_925, 128) - 1.0).abs() < 1e-9);
}

#[test]
fn bitalino_frames_match_the_makers_packing() {
    let mut two = Vec::new();
    let framing = Framing::Bitalino { channels: 2 };
    (5..12).for_each(|number| framing.encode(number, &[512.0, 300.0], &mut two));
    assert_eq!(two[..4], hex("2C 01 08 5B"));
    assert_eq!(samples(&framing, &two)[0], [512.0, 300.0]);

    // This one has a digital input high, which the encoder never sets.
    let mut six = hex("46 41 C0 00 02 04 80 1F");
    let framing = Framing::Bitalino { channels: 6 };
    (2..8).for_each(|number| framing.encode(number, &[], &mut six));
    assert_eq!(samples(&framing, &six)[0], [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
}

#[test]
fn binary_fields_have_their_sign_and_byte_order() {
    let fields = [Field::I8, Field::U16, Field::I24, Field::I32, Field::F32];
    let mut layout = Layout::new(&[0x7E, 0x7E], &fields, &[0x03]);
    let expected = [-2.0, 513.0, -65_536.0, -3.0, 1.5];
    let little = hex("7E 7E FE 01 02 00 00 FF FD FF FF FF 00 00 C0 3F 03").repeat(4);
    assert_eq!(
        samples(&Framing::Binary(layout.clone()), &little)[0],
        expected
    );
    layout.big_endian = true;
    let big = hex("7E 7E FE 02 01 FF 00 00 FF FF FF FD 3F C0 00 00 03").repeat(4);
    assert_eq!(samples(&Framing::Binary(layout), &big)[0], expected);
}

#[test]
fn plotter_lines_are_read_in_every_spelling() {
    for (heading, line, labels) in [
        ("", "512 -3.5\n", ["", ""]),
        ("", "512,\t-3.5,\r\n", ["", ""]),
        ("", "ECG:512,Resp:-3.5\r\n", ["ECG", "Resp"]),
        ("", "ECG: 512\tResp: -35e-1\n", ["ECG", "Resp"]),
        (
            "Starting up...\nECG Resp\r\n",
            "512 -3.5\n",
            ["ECG", "Resp"],
        ),
        ("ECG:,Resp:\n", "512,-3.5\n", ["ECG", "Resp"]),
        ("", "ECG = 512, Resp = -3.5\r\n", ["ECG", "Resp"]),
        (
            "",
            "ECG=512 mV; Chest belt : -3,5 %\n",
            ["ECG", "Chest belt"],
        ),
        ("", "ECG 512\tResp -3.5\n", ["ECG", "Resp"]),
    ] {
        let bytes = format!("\n{heading}{}51", line.repeat(10)).into_bytes();
        assert_eq!(TextShape::of(&bytes).unwrap().labels, labels);
        let framing = Framing::Text { columns: 2 };
        assert_eq!(samples(&framing, &bytes), [[512.0, -3.5]; 10]);
    }
}

#[test]
fn text_that_is_not_one_signal_a_column_gives_no_samples() {
    let alternating = "ECG:512\nResp:300\n".repeat(20).into_bytes();
    assert_eq!(TextShape::of(&alternating), None);
    assert!(samples(&Framing::Text { columns: 1 }, &alternating).len() <= 1);
    assert_eq!(
        TextShape::of("Hello, world 1\n".repeat(20).as_bytes()),
        None
    );
}

/// Each sample's one value, with a negative count for each loss.
fn values_and_losses(bytes: &[u8]) -> Vec<f64> {
    let mut found = Vec::new();
    Decoder::new(&Framing::Text { columns: 1 }).push(bytes, |item| match item {
        Item::Sample(sample) => found.extend(sample),
        Item::Loss { samples, .. } => found.push(-(samples as f64)),
        _ => {}
    });
    found
}

#[test]
fn a_remark_between_samples_takes_no_time_and_a_damaged_sample_does() {
    for (sample, label) in [("512\n", ""), ("ECG:512\n", "ECG")] {
        for remark in [
            "BPM: 72\n",
            "Heart rate = 72 bpm\n",
            "A beat happened!\n",
            "BPM:72\nIBI:833\n",
        ] {
            let text = format!(
                "\n{remark}{}",
                format!("{}{remark}", sample.repeat(9)).repeat(3)
            );
            assert_eq!(
                TextShape::of(text.as_bytes()).unwrap().labels,
                [label],
                "{text}"
            );
            assert_eq!(values_and_losses(text.as_bytes()), [512.0; 27], "{text}");
        }
    }
    assert_eq!(
        values_and_losses(b"\n511\n5x2\n513\n"),
        [511.0, -1.0, 513.0]
    );
    assert_eq!(
        values_and_losses(b"\nECG:510\nECG:511\nECF:512\nECG:513\n"),
        [510.0, 511.0, -1.0, 513.0]
    );
}

#[test]
fn a_lead_that_is_off_keeps_its_place_in_time() {
    let got = samples(
        &Framing::Text { columns: 1 },
        b"2\r\n512\r\n!\r\n!\r\n514\r\n",
    );
    assert_eq!(format!("{got:?}"), "[[512.0], [NaN], [NaN], [514.0]]");
}

#[test]
fn heart_rate_notifications_are_read_by_their_flags() {
    let parse =
        |text| Measurement::parse(&hex(text)).map(|m| (m.rate_bpm, m.contact, m.intervals_s));
    assert_eq!(parse("00 48"), Some((72, None, vec![])));
    assert_eq!(
        parse("16 3C 00 04 00 03"),
        Some((60, Some(true), vec![1.0, 0.75]))
    );
    assert_eq!(
        parse("1D 2C 01 FF FF 00 01"),
        Some((300, Some(false), vec![0.25]))
    );
    for cut_short in ["", "01 48", "08 48 01", "10 48 00"] {
        assert_eq!(parse(cut_short), None);
    }
}

#[test]
fn plotter_lines_may_end_and_be_cut_in_any_usual_way() {
    use sosiego_wire::others::{Decoder, Framing, Item, TextShape};

    for line in ["1.5,2\n", "1.5 2\r\n", "1.5\t2\r", "1.5;2\n", "1,5; 2\r\n"] {
        let (stream, mut samples) = (line.repeat(20), Vec::new());
        assert_eq!(
            TextShape::of(stream.as_bytes()).unwrap().labels.len(),
            2,
            "{line:?}"
        );
        Decoder::new(&Framing::Text { columns: 2 }).push(stream.as_bytes(), |item| match item {
            Item::Sample(values) => samples.push(values.to_vec()),
            other => panic!("{line:?}: {other:?}"),
        });
        // The first line may have been joined in its middle.
        assert_eq!(samples, vec![[1.5, 2.0]; 19], "{line:?}");
    }
}

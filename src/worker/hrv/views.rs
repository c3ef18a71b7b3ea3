//! What the page draws of a review, with no more points than a screen can show.

use std::ops::Range;

use engine::{
    analysis::{Analysis, Course, Report, Review, Wave},
    core::Span,
};
use formats::{Cell, CsvWriter};
use physio::quality::Quality;

use super::editor;
use crate::messages::hrv::{Lane, Point, Results, Selection, Strip};

const MOST_POINTS: usize = 4000;
const MOST_DOTS: usize = 1500;

/// A line with the lowest and highest point of each group, and its breaks.
pub(crate) fn outline(points: Vec<Point>) -> Vec<Point> {
    if points.len() <= MOST_POINTS {
        return points;
    }
    let extremes = |group: &[Point]| {
        let [low, high] = [-1.0, 1.0].map(|sign| {
            let known = group.iter().filter(|point| point.1.is_finite());
            *known
                .max_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)))
                .unwrap_or(&group[0])
        });
        let gap = group.iter().find(|point| point.1.is_nan()).copied();
        let mut kept: Vec<Point> = [low, high].into_iter().chain(gap).collect();
        kept.sort_by(|a, b| a.0.total_cmp(&b.0));
        kept
    };
    points
        .chunks(points.len().div_ceil(MOST_POINTS / 2))
        .flat_map(extremes)
        .collect()
}

fn sample(dots: Vec<Point>) -> Vec<Point> {
    let step = dots.len().div_ceil(MOST_DOTS).max(1);
    dots.into_iter().step_by(step).collect()
}

/// A mark on its signal, or on a level line where there is none.
fn on(wave: Option<&Wave>, time_s: f64) -> Point {
    (
        time_s,
        wave.map(|wave| wave.at(time_s))
            .filter(|x| x.is_finite())
            .unwrap_or(0.0),
    )
}

fn lane(
    wave: Option<&Wave>,
    marks_s: impl Iterator<Item = f64>,
    quality: &[Quality],
    span: &Range<f64>,
) -> Lane {
    let mut faults: Vec<(Range<f64>, Quality)> = Vec::new();
    let seconds = quality
        .iter()
        .enumerate()
        .take(span.end as usize + 1)
        .skip(span.start as usize);
    for (second, &verdict) in seconds.filter(|(_, verdict)| !verdict.keeps_time()) {
        match faults.last_mut() {
            Some((stretch, same)) if stretch.end == second as f64 && *same == verdict => {
                stretch.end += 1.0
            }
            _ => faults.push((second as f64..second as f64 + 1.0, verdict)),
        }
    }
    Lane {
        signal: outline(
            wave.iter()
                .flat_map(|wave| wave.between(span.start, span.end))
                .collect(),
        ),
        marks: marks_s
            .filter(|time_s| span.contains(time_s))
            .map(|time_s| on(wave, time_s))
            .collect(),
        faults,
    }
}

pub(super) fn strip(review: &Review, selection: Selection, span: Range<f64>) -> Strip {
    let findings = review.findings();
    let (ecg, flow) = (findings.ecg.as_ref(), findings.flow.as_ref());
    let doubts = review.doubts();
    let corrected = review
        .corrected()
        .beats
        .iter()
        .filter(|beat| beat.fix.is_some());
    Strip {
        standing: editor::standing(review, selection, &doubts),
        beats: lane(
            ecg,
            review.beats().iter().map(|beat| beat.time_s),
            &findings.heart_quality,
            &span,
        ),
        breaths: lane(
            flow,
            review.breaths().iter().map(|breath| breath.time_s),
            &findings.breath_quality,
            &span,
        ),
        doubts: (doubts.iter().map(|it| it.0))
            .filter(|time_s| span.contains(time_s))
            .map(|time_s| on(ecg, time_s))
            .collect(),
        corrected_s: corrected
            .map(|beat| beat.time_s)
            .filter(|time_s| span.contains(time_s))
            .collect(),
    }
}

fn csv(report: &Report) -> std::io::Result<String> {
    let ((columns, row), mut writer) = (report.row(), CsvWriter::new(Vec::new()));
    writer.row(columns.into_iter().map(Cell::from))?;
    writer.row(row)?;
    Ok(String::from_utf8_lossy(&writer.into_inner()).into_owned())
}

pub(super) fn course(analysis: &Analysis, span: Option<Span>) -> Course {
    const MOST_WINDOWS: f64 = 300.0;
    let length_s = span.map_or(analysis.duration_s(), Span::length_s);
    let hop_s = (Course::USUAL_WINDOW_S / 8.0).max(length_s / MOST_WINDOWS);
    analysis.hrv_over_time(span, Course::USUAL_WINDOW_S.max(hop_s), hop_s)
}

pub(super) fn results(analysis: &Analysis, span: Option<Span>) -> Results {
    let (review, report) = (analysis.review(), analysis.hrv(span));
    let intervals = review.intervals(&analysis.settings().for_hrv(span));
    let broken = intervals.iter().flat_map(|interval| {
        let gap = (!interval.follows).then_some((interval.end_s - interval.ms / 1000.0, f64::NAN));
        gap.into_iter().chain([(interval.end_s, interval.ms)])
    });
    let corrected = intervals.iter().filter(|interval| interval.corrected);
    let pairs = intervals.windows(2).filter(|two| two[1].follows);
    Results {
        csv: csv(&report).expect("memory takes any text"),
        tachogram: outline(broken.collect()),
        corrected: sample(
            corrected
                .map(|interval| (interval.end_s, interval.ms))
                .collect(),
        ),
        poincare: sample(pairs.map(|two| (two[0].ms, two[1].ms)).collect()),
        mean_beat: review.mean_beat(report.span),
        mean_breath: review.mean_breath(report.span),
        report,
    }
}

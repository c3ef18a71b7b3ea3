//! Agreement with scikit-learn and SciPy. `tests/peers/test_learn.py` writes and checks `peers.json`.

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{
    assert_close,
    learn::{Classifier, Components, Dataset, Metric, Params, Prediction, Predictions, stats},
};

fn stored<T: DeserializeOwned>(pointer: &str) -> T {
    let all: Value = serde_json::from_str(include_str!("peers.json")).unwrap();
    serde_json::from_value(all.pointer(pointer).cloned().unwrap_or_default()).unwrap()
}

fn answers<T>(params: Params, ask: fn(&Classifier, &[f64]) -> Option<T>) -> Vec<T> {
    let mut data = Dataset::new(5);
    let rows: Vec<Vec<f64>> = stored("/given/rows");
    for (row, label) in rows.iter().zip(stored::<Vec<bool>>("/given/labels")) {
        data.push(row, label, 0).unwrap();
    }
    let classifier = params.fit(&data, 0).unwrap();
    let queries: Vec<Vec<f64>> = stored("/given/queries");
    queries
        .iter()
        .map(|row| ask(&classifier, row).unwrap())
        .collect()
}

fn assert_matches(got: &[f64], pointer: &str, tolerance: f64) {
    assert_close(got, &stored::<Vec<f64>>(pointer), tolerance);
}

const KNN: Params = Params::FuzzyKnn {
    k: 6,
    components: Components::Variance(0.98),
};

#[test]
fn principal_components_match() {
    let expected: Vec<Vec<f64>> = stored("/expected/pca");
    assert_close(
        &answers(KNN, Classifier::components).concat(),
        &expected.concat(),
        1e-9,
    );
}

#[test]
fn fuzzy_memberships_match() {
    assert_matches(
        &answers(KNN, Classifier::probability),
        "/expected/knn",
        1e-9,
    );
}

#[test]
fn logistic_probabilities_match() {
    let got = answers(Params::Logistic { c: 0.5 }, Classifier::probability);
    assert_matches(&got, "/expected/logistic", 1e-6);
}

#[test]
fn svm_decision_values_match() {
    for case in 0..stored::<Vec<Value>>("/expected/svm").len() {
        let at = |key| format!("/expected/svm/{case}/{key}");
        let (gamma, c) = (stored(&at("gamma")), stored(&at("c")));
        let got = answers(Params::Svm { gamma, c }, Classifier::decision);
        // LIBSVM keeps its kernel in single precision, and C magnifies the rounding.
        assert_matches(&got, &at("decisions"), 1e-4 + 1e-6 * c);
    }
}

#[test]
fn scores_match_with_tied_probabilities() {
    let probabilities: Vec<f64> = stored("/given/probabilities");
    let predictions: Predictions = (stored::<Vec<bool>>("/given/labels").into_iter().enumerate())
        .map(|(i, label)| Prediction::new(i, i % 7, label, probabilities[i]))
        .collect();
    let scores = predictions.scores(0);
    for &metric in Metric::ALL {
        let expected = stored(&format!("/expected/scores/{}", metric.name()));
        assert_close(&[scores.get(metric).unwrap().value], &[expected], 1e-12);
    }
    let roc = predictions.roc();
    let area = roc
        .windows(2)
        .map(|p| (p[1].0 - p[0].0) * (p[0].1 + p[1].1) / 2.0);
    assert_close(&[area.sum()], &[stored("/expected/scores/auc")], 1e-12);
}

#[test]
fn rank_tests_and_intervals_match() {
    for (case, [a, b]) in stored::<Vec<[Vec<f64>; 2]>>("/given/samples")
        .iter()
        .enumerate()
    {
        let at = |key| format!("/expected/tests/{case}/{key}");
        let u = stats::mann_whitney(a, b).unwrap();
        assert_matches(&[u.statistic, u.p], &at("mann_whitney"), 1e-9);
        let mean = stats::mean_with_interval(a).unwrap();
        assert_matches(&mean.interval.unwrap(), &at("interval"), 1e-8);
        if a.len() == b.len() {
            let differences: Vec<f64> = a.iter().zip(b).map(|(a, b)| b - a).collect();
            let w = stats::wilcoxon(&differences).unwrap();
            assert_matches(&[w.statistic, w.p], &at("wilcoxon"), 1e-9);
        }
    }
}

#[test]
fn false_discovery_rates_match() {
    let q = stats::false_discovery(&stored::<Vec<f64>>("/given/p"));
    assert_matches(&q, "/expected/q", 1e-12);
}

#[test]
fn effect_sizes_match_their_definitions() {
    // Means 2 and 5, variances 1, df 4: d = 3, and the correction is 1 − 3/15.
    let (a, b) = ([1.0, 2.0, 3.0], [4.0, 5.0, 6.0]);
    let got = [
        stats::hedges_g(&a, &b).unwrap(),
        stats::fisher_score(&a, &b).unwrap(),
        stats::mann_whitney(&a, &b).unwrap().effect,
        stats::wilcoxon(&[-3.0, -2.0, 1.0]).unwrap().effect,
    ];
    assert_close(&got, &[2.4, 4.5, 1.0, (1.0 - 5.0) / 6.0], 1e-12);
}

#[test]
fn undefined_statistics_are_absent() {
    assert_eq!(stats::mann_whitney(&[], &[1.0]), None);
    assert_eq!(stats::mann_whitney(&[f64::NAN], &[1.0]), None);
    assert_eq!(stats::mann_whitney(&[1.0; 9], &[1.0; 9]).unwrap().p, 1.0);
    assert_eq!(stats::wilcoxon(&[0.0, 0.0]), None);
    assert_eq!(stats::hedges_g(&[1.0, 1.0], &[1.0, 1.0]), None);
    assert_eq!(stats::mean_with_interval(&[]), None);
    assert_eq!(stats::mean_with_interval(&[1.0]).unwrap().interval, None);
}

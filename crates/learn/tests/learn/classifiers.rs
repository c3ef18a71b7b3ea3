use serde_json::{Value, json};

use crate::{
    assert_close,
    learn::{Classifier, Components, Dataset, Error, Params, Search},
    people,
};

const KINDS: [Params; 4] = [
    Params::FuzzyKnn {
        k: 5,
        components: Components::Count(2),
    },
    Params::Svm { gamma: 0.5, c: 4.0 },
    Params::Logistic { c: 1.0 },
    Params::Mlp {
        units: 6,
        decay: 0.001,
    },
];

#[test]
fn the_same_seed_gives_the_same_model_and_it_survives_json() {
    let data = people(4, 2.0, 0.2, 1);
    for params in KINDS {
        let fitted = params.fit(&data, 3).unwrap();
        assert_eq!(fitted, params.fit(&data, 3).unwrap());
        let loaded: Classifier = serde_json::from_str(&json!(fitted).to_string()).unwrap();
        assert_eq!((loaded.check(), loaded), (Ok(()), fitted));
    }
}

#[test]
fn curved_boundaries_learn_exclusive_or() {
    let mut data = Dataset::new(2);
    for i in 0..100 {
        let [x, y] = [i % 10, i / 10].map(|step| f64::from(step) - 4.5);
        data.push(&[x, y], x * y > 0.0, 0).unwrap();
    }
    for params in [KINDS[0], KINDS[1], KINDS[3]] {
        let classifier = params.fit(&data, 0).unwrap();
        let at = |x, y| classifier.probability(&[x, y]).unwrap();
        let corners = [at(3.0, 3.0), at(-3.0, -3.0), at(3.0, -3.0), at(-3.0, 3.0)];
        assert_close(&corners, &[1.0, 1.0, 0.0, 0.0], 0.1);
    }
}

#[test]
fn a_rare_class_weighs_as_much_as_a_common_one() {
    // Mirror images, but each negative comes four times: the boundary must stay at 0.
    let mut data = Dataset::new(1);
    for i in 0..40 {
        let x = i as f64 / 10.0 - 1.05;
        data.push(&[x], true, i).unwrap();
        (0..4).for_each(|_| data.push(&[-x], false, i).unwrap());
    }
    for params in &KINDS[1..] {
        let classifier = params.fit(&data, 0).unwrap();
        assert_close(&[classifier.probability(&[0.0]).unwrap()], &[0.5], 0.05);
    }
}

#[test]
fn the_shared_grid_scores_as_separate_fits_do() {
    let data = people(5, 1.0, 0.3, 2);
    for (search, count, stride) in [(Search::Svm, 31 * 21, 17), (Search::FuzzyKnn, 13, 1)] {
        let grid = search.scores(&data, 0).unwrap();
        assert_eq!(grid.len(), count);
        // With a narrow kernel the decisions are all but zero, and their signs are rounding.
        let decided =
            |params: &Params| !matches!(params, Params::Svm { gamma, .. } if *gamma > 4.0);
        for &(params, score) in grid.iter().step_by(stride).filter(|pair| decided(&pair.0)) {
            let alone = Search::Fixed(params).scores(&data, 0).unwrap()[0].1;
            assert!(
                (score - alone).abs() < 0.02,
                "{params:?}: {score} against {alone}"
            );
        }
    }
}

#[test]
fn constant_features_and_repeated_rows_are_harmless() {
    let mut data = Dataset::new(2);
    (0..8).for_each(|i| data.push(&[0.1, 7.0], i % 2 == 0, i / 2).unwrap());
    for search in [Search::FuzzyKnn, Search::Svm, Search::Logistic, Search::Mlp] {
        let classifier = search.fit(&data, 0).unwrap();
        assert_close(
            &[classifier.probability(&[0.1, 7.0]).unwrap()],
            &[0.5],
            0.05,
        );
    }
}

#[test]
fn bad_examples_and_settings_are_refused() {
    let mut data = Dataset::new(2);
    assert_eq!(data.push(&[1.0], true, 0), Err(Error::BadRow { width: 2 }));
    assert_eq!(
        data.push(&[1.0, f64::NAN], true, 0),
        Err(Error::BadRow { width: 2 })
    );
    data.push(&[1.0, 2.0], true, 0).unwrap();
    assert_eq!(KINDS[1].fit(&data, 0), Err(Error::OneClass));
    data.push(&[2.0, 2.0], false, 0).unwrap();
    let refused = Params::Svm {
        gamma: -1.0,
        c: 1.0,
    }
    .fit(&data, 0);
    assert_eq!(
        refused,
        Err(Error::BadSetting {
            name: "gamma".into()
        })
    );
    assert_eq!(KINDS[1].fit(&data, 0).unwrap().probability(&[1.0]), None);
}

fn list_pointers(value: &Value, at: String, found: &mut Vec<String>) {
    match value {
        Value::Object(map) => {
            (map.iter()).for_each(|(key, v)| list_pointers(v, format!("{at}/{key}"), found))
        }
        Value::Array(items) => {
            list_pointers(&items[0], format!("{at}/0"), found);
            found.push(at);
        }
        _ => {}
    }
}

#[test]
fn any_emptied_list_is_found_out_and_nothing_panics() {
    for params in KINDS {
        let whole = json!(params.fit(&people(4, 2.0, 0.2, 1), 0).unwrap());
        let mut pointers = Vec::new();
        list_pointers(&whole, String::new(), &mut pointers);
        for pointer in pointers {
            let mut damaged = whole.clone();
            *damaged.pointer_mut(&pointer).unwrap() = json!([]);
            let classifier: Classifier = serde_json::from_value(damaged).unwrap();
            assert!(
                matches!(classifier.check(), Err(Error::Damaged { .. })),
                "{pointer}"
            );
            assert!(classifier.probability(&[0.0; 3]).is_none_or(f64::is_finite));
        }
    }
}

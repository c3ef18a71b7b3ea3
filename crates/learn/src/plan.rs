use crate::{
    Classifier, Dataset, Error, Prediction, Predictions, Search, Split, search::first_best,
    vector::pick,
};

/// Everything that is learnt from labels: which features, which settings, and the fit itself.
///
/// Validating a plan repeats all of it inside each training part.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    feature_sets: Vec<Vec<usize>>,
    search: Search,
}

impl Plan {
    /// Chooses among `feature_sets`, each a list of columns, and among the settings of `search`.
    /// Of equally good sets, the first wins.
    pub fn new(feature_sets: Vec<Vec<usize>>, search: Search) -> Self {
        Self {
            feature_sets,
            search,
        }
    }

    /// The columns chosen, and the classifier that reads them.
    pub fn fit(&self, data: &Dataset, seed: u64) -> Result<(&[usize], Classifier), Error> {
        if let [only] = &self.feature_sets[..] {
            return Ok((only, self.search.fit(&data.columns(only)?, seed)?));
        }
        let mut scored = Vec::new();
        for set in &self.feature_sets {
            let scores = self.search.scores(&data.columns(set)?, seed)?.into_iter();
            scored.extend(scores.map(|(params, score)| ((set, params), score)));
        }
        let (set, params) = first_best(scored).ok_or_else(|| Error::BadSetting {
            name: "feature_sets".into(),
        })?;
        Ok((set, params.fit(&data.columns(set)?, seed)?))
    }

    /// Each fold's predictions for the examples that it left out. `progress` runs from 0 to 1.
    pub fn validate(
        &self,
        data: &Dataset,
        split: Split,
        seed: u64,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Predictions, Error> {
        let folds = split.folds(&data.labels, &data.groups, seed);
        if folds.is_empty() {
            return Err(Error::NoFolds);
        }
        let mut predictions = Vec::new();
        for (done, fold) in folds.iter().enumerate() {
            let (columns, classifier) = self.fit(&data.subset(&fold.train), seed)?;
            predictions.extend(fold.test.iter().filter_map(|&example| {
                let probability = classifier.probability(&pick(&data.rows[example], columns))?;
                let (positive, group) = (data.labels[example], data.groups[example]);
                Some(Prediction::new(example, group, positive, probability))
            }));
            progress((done + 1) as f64 / folds.len() as f64);
        }
        Ok(predictions.into_iter().collect())
    }

    /// The same plan with settings that need no search.
    pub(crate) fn untuned(&self) -> Self {
        let width = self.feature_sets.first().map_or(1, Vec::len);
        let search = Search::Fixed(self.search.untuned(width));
        Self::new(self.feature_sets.clone(), search)
    }
}

//! The models that a method asks for.

use engine::models::{Model, Models};

use crate::messages::{Failure, Method};

pub(crate) fn models(method: &Method) -> Result<Models, Failure> {
    let mut models = Models::bundled();
    for (slot, file) in &method.models {
        models.set(*slot, Model::from_json(file).map_err(Failure::Model)?);
    }
    Ok(models)
}

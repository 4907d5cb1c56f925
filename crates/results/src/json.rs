//! Reading the JSON that the page's worker sends.

use serde::de::DeserializeOwned;

use crate::Error;

/// By way of a `Value`, as links and model files are, so the page carries each type's reader once.
pub fn read<T: DeserializeOwned>(what: &str, json: &str) -> Result<T, Error> {
    let value = serde_json::from_slice(json.as_bytes()).and_then(serde_json::from_value);
    value.map_err(|error| Error(format!("The {what} cannot be read ({error}).")))
}

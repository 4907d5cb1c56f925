//! Makes a report's JSON compress well.
//!
//! A list of numbers becomes `{"~": [divisor, first, step, step, …]}` in whole numbers, since a
//! smooth curve's steps are few and small. No value changes.

use serde_json::{Value, json};

const PACKED: &str = "~";

pub fn pack(value: Value) -> Value {
    match value {
        Value::Array(items) => match steps(&items) {
            Some(steps) => json!({ PACKED: steps }),
            None => items.into_iter().map(pack).collect(),
        },
        Value::Object(fields) => {
            fields.into_iter().map(|(name, value)| (name, pack(value))).collect()
        }
        other => other,
    }
}

/// `None` unless the items are several decimal numbers with few decimals.
fn steps(items: &[Value]) -> Option<Vec<i64>> {
    let number = |item: &Value| item.as_f64().filter(|value| item.is_f64() && value.abs() < 1e12);
    let numbers: Vec<f64> = items.iter().map(number).collect::<Option<_>>()?;
    let exact = |divisor: &f64| numbers.iter().all(|x| (x * divisor).round() / divisor == *x);
    let divisor = [1.0, 2.0, 10.0, 100.0, 1000.0].into_iter().find(exact)?;
    let mut last = 0;
    let steps = numbers.iter().map(|x| {
        let whole = (x * divisor).round() as i64;
        whole - std::mem::replace(&mut last, whole)
    });
    (items.len() > 3).then(|| std::iter::once(divisor as i64).chain(steps).collect())
}

pub fn unpack(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(unpack).collect(),
        Value::Object(fields) => match fields.get(PACKED).and_then(Value::as_array) {
            Some(packed) => {
                let mut numbers = packed.iter().filter_map(Value::as_f64);
                let (divisor, mut sum) = (numbers.next().unwrap_or(1.0), 0.0);
                let restore = |step| {
                    sum += step;
                    sum / divisor
                };
                numbers.map(restore).collect()
            }
            None => fields.into_iter().map(|(name, value)| (name, unpack(value))).collect(),
        },
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_number_changes() {
        let value =
            json!({ "a": 1.23456e-7, "b": [0.5, -1.5, 2.0, 9.5], "c": [[0.1234, 1e-9, 3.3, 4.0]] });
        assert_ne!(pack(value.clone()), value);
        assert_eq!(unpack(pack(value.clone())), value);
    }
}

//! The `layer-sizes` setting: a list such as `blocks:3:2,table-taps:15:9`.

use dpd_model::Shape;
use dpd_optim::Parameter;
use dpd_results::Error;

use crate::table::{BLOCKS, BRANCH_TAPS, BRANCHES, GAINS, SHAPING_TAPS, TABLE_TAPS};

type Size = fn(&mut Shape) -> &mut usize;

const SIZES: [(Parameter, Size); 6] = [
    (BLOCKS, |shape| &mut shape.blocks),
    (TABLE_TAPS, |shape| &mut shape.table_taps),
    (SHAPING_TAPS, |shape| &mut shape.shaping_taps),
    (BRANCH_TAPS, |shape| &mut shape.branch_taps),
    (BRANCHES, |shape| &mut shape.branches),
    (GAINS, |shape| &mut shape.gains),
];

/// A shape for each layer of `like`, or none for an empty list.
pub fn parse(list: &str, like: Shape) -> Result<Vec<Shape>, Error> {
    let mut layers =
        vec![Shape { layers: 1, ..like }; if list.is_empty() { 0 } else { like.layers }];
    for item in list.split(',').filter(|_| !list.is_empty()) {
        let mut words = item.split(':').map(str::trim);
        let name = words.next();
        let (setting, size) =
            SIZES.iter().find(|(own, _)| name == Some(own.name)).ok_or_else(|| {
                let names = SIZES.map(|(own, _)| own.name).join(", ");
                Error(format!(
                    "Each item of layer-sizes is one of {names}, and then its values after colons."
                ))
            })?;
        for (first, word) in words.enumerate() {
            let value = setting.check(word).map_err(Error)?.parse().unwrap_or(1);
            layers.iter_mut().skip(first).for_each(|layer| *size(layer) = value);
        }
    }
    layers.iter().try_for_each(Shape::validate)?;
    Ok(layers)
}

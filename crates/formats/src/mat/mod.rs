//! MATLAB's `.mat` files. Reference: MathWorks, *MAT-File Format*.

pub(crate) mod v4;
pub(crate) mod v5;
pub(crate) mod v73;

use num_complex::Complex64;

use crate::collector::{Array, Collector};
use crate::cursor::element_count;
use crate::error::{Problem, Result, printable};
use crate::number::Number;

/// Cell and struct arrays larger than this hold records, not signals, and are passed over.
pub(crate) const MAX_CELLS: usize = 256;

/// The real or the imaginary parts of an array.
type Plane<'a> = (Number, &'a [u8]);

fn numeric(
    name: &str,
    shape: &[usize],
    re: Plane,
    im: Option<Plane>,
    collector: &mut Collector,
) -> Result<()> {
    let count = element_count(shape);
    for (number, bytes) in [Some(re), im].into_iter().flatten() {
        let held = bytes.len() / number.size;
        if held < count {
            let what = format!("{} should have {count} values but has {held}", printable(name));
            return Err(Problem::damaged(&what));
        }
    }
    let value = |(number, bytes): Plane, index| number.get(bytes, index);
    collector.array(Array {
        name,
        shape,
        column_major: true,
        complex: im.is_some(),
        element: &|index| Complex64::new(value(re, index), im.map_or(0.0, |im| value(im, index))),
    })
}

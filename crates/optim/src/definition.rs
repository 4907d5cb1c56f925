//! What a method's own file provides.

use std::pin::Pin;

use crate::run::{Ended, Run};
use crate::{Options, Parameter};

pub type Algorithm =
    for<'a> fn(&'a mut Run<'_>, Vec<f64>, &'a Options) -> Pin<Box<dyn Future<Output = Ended> + 'a>>;

/// The fields of a `Method`, and its code.
pub struct Definition {
    pub name: &'static str,
    pub label: &'static str,
    pub family: &'static str,
    pub idea: &'static str,
    pub parameters: &'static [Parameter],
    pub run: Algorithm,
}

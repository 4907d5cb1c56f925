//! The native back end against the f64 reference. It needs an adapter; a software one will do.

use dpd_gpu::{Adapters, Unavailable};
use dpd_model::check::Case;
use pollster::block_on;

#[test]
fn agrees_with_the_reference() {
    let mut gpu = match block_on(dpd_gpu::find(Adapters::Any)) {
        Err(Unavailable::Absent(reason)) => return dpd_test_support::skip(&reason),
        found => found.unwrap(),
    };
    let random = (0..40).map(|seed| Case::random(seed, true));
    for (index, case) in random.chain([Case::crowded()]).enumerate() {
        let agreement = block_on(case.compare(&mut *gpu)).unwrap();
        assert!(agreement.worst() < 1e-4, "case {index} on {}: {agreement:?}", gpu.name());
    }
}

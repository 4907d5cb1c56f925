//! A check says how far it has come.

use std::cell::RefCell;
use std::rc::Rc;

use super::*;

fn shares_heard(x: &[Complex64], y: &[Complex64]) -> Vec<f64> {
    let heard = Rc::new(RefCell::new(Vec::new()));
    let shares = heard.clone();
    dpd_capture::progress::watch(move |share| shares.borrow_mut().push(share), || check(x, y));
    heard.take()
}

#[test]
fn the_share_that_is_done_rises_in_small_steps_to_one() {
    let x = input(1);
    let with_spur = map(&clean().1, |n, y| y + 0.02 * Complex64::cis(1.1 * n));
    let three_periods = amplifier().play(&x.repeat(4), 1)[LEN..].to_vec();
    for y in [with_spur, three_periods] {
        let shares = shares_heard(&x, &y);
        assert!(shares.len() > 10 && shares[0] < 0.2 && shares.is_sorted(), "{shares:?}");
        assert_near(shares[shares.len() - 1], 1.0, 1e-12);
    }
}

#[test]
fn glitches_do_not_repeat_the_search() {
    let (x, y) = clean();
    let wander = |n: f64| Complex64::cis(0.05 * (0.002 * n).sin());
    let flawed = map(&y, |n, y| y * wander(n) + 0.02 * Complex64::cis(1.1 * n));
    let glitched = map(&flawed, |n, y| if n % 2000.0 == 700.0 { 3.0.into() } else { y });
    assert_eq!(
        number_after(&finding(&check(&x, &glitched), Severity::Warning, Code::Gaps), "samples:"),
        8.0
    );
    let [with, without] = [glitched, flawed].map(|y| shares_heard(&x, &y).len());
    assert!(with < 2 * without, "{with} steps against {without}");
}

//! Predistorters that adapt, around virtual amplifiers that change.

use dpd_results::Study;
use dpd_results::link::MAX_LENGTH;
use dpd_results::tracking::{Adaptation, Knobs, Tracking};
use dpd_tasks::Events;
use dpd_train::Host;

use super::*;

fn tracked(
    host: &dyn Host,
    measurement: &Measurement,
    layers: usize,
    back_off_db: f64,
    events: Events,
) -> Study {
    let backend = &mut Cpu(ThisThread::default());
    let trainer = &mut Trainer::new(host, backend);
    let mut config = config(Task::Linearise);
    config.recipe.shape.layers = layers;
    config.back_off_db = Some(back_off_db);
    pollster::block_on(dpd_tasks::track(trainer, measurement, &config, events, &|_, _| {})).unwrap()
}

/// So many blocks of the script, with a small cascade.
fn study(measurement: &Measurement, back_off_db: f64, blocks: usize) -> Study {
    tracked(&Unattended::default(), measurement, 2, back_off_db, Events::Script(blocks))
}

fn run(measurement: &Measurement, back_off_db: f64, blocks: usize) -> Tracking {
    study(measurement, back_off_db, blocks).tracking.unwrap()
}

/// Stops a run once it is told to.
#[derive(Default)]
struct Switch(std::cell::Cell<bool>);

#[async_trait::async_trait(?Send)]
impl Host for Switch {
    fn seconds(&self) -> f64 {
        0.0
    }

    async fn checkpoint(&self) -> Result<(), dpd_optim::Stop> {
        if self.0.get() { Err(dpd_optim::Stop::Stopped) } else { Ok(()) }
    }
}

/// So many blocks by hand, in which no knob is turned.
fn at_rest(measurement: &Measurement, back_off_db: f64, blocks: usize) -> Tracking {
    let host = Switch::default();
    let untouched = |block: usize| {
        host.0.set(block + 1 == blocks);
        Knobs::default()
    };
    let study = tracked(&host, measurement, 1, back_off_db, Events::ByHand(&untouched));
    assert!(!study.stopped, "a loop without an end is whole wherever it stops");
    study.tracking.unwrap()
}

fn level_db(tracking: &Tracking, method: Adaptation, block: usize) -> f64 {
    tracking.curves.iter().find(|curve| curve.method == method).unwrap().aclr_db[block]
}

#[test]
fn rls_is_near_a_fresh_fit_three_blocks_after_a_step() {
    for kind in Kind::ALL {
        let usual = example(kind);
        let stepped = run(&usual, 3.5, 9);
        // The same output power from an amplifier that was driven harder all along.
        let harder = open(&source(
            Ofdm::default(),
            VirtualAmplifier { drive_db: 1.0, ..VirtualAmplifier::new(kind) },
        ));
        let gained_db = 20.0
            * (harder.capture.calibration.gain / usual.capture.calibration.gain).norm().log10();
        let fresh_db = level_db(&at_rest(&harder, 3.5 + gained_db - 1.0, 9), Adaptation::Frozen, 8);
        let [frozen_db, rls_db] =
            [Adaptation::Frozen, Adaptation::Rls].map(|own| level_db(&stepped, own, 8));
        println!("{kind:?}: frozen {frozen_db}, RLS {rls_db}, fresh {fresh_db}");
        assert!(rls_db < fresh_db + 3.0 && rls_db < frozen_db - 2.0);
    }
}

#[test]
fn the_peaks_that_follow_a_quiet_spell_find_every_method_as_it_was() {
    let tracking = run(&example(Kind::Saleh), 3.5, 43);
    for method in &Adaptation::ALL[1..] {
        let [before, after] = [29, 42].map(|block| level_db(&tracking, *method, block));
        assert!(after < before + 2.0, "{method:?}: {before} to {after}");
        assert!(after < level_db(&tracking, Adaptation::Frozen, 42) - 3.0, "{method:?}: {after}");
    }
}

#[test]
fn a_link_holds_the_last_blocks_and_the_whole_table() {
    let study = study(&example(Kind::Rapp), 3.5, 70);
    let url = study.link("https://example.org/dpd-playground/").unwrap().url;
    assert!(url.len() <= MAX_LENGTH);
    let opened = Study::from_link(url.split_once('#').unwrap().1).unwrap();
    let [made, opened] = [study, opened].map(|own| own.tracking.unwrap());
    assert_eq!(opened.blocks(), 70);
    for (made, opened) in made.curves.iter().zip(&opened.curves) {
        assert!(opened.aclr_db.len() >= 30 && made.aclr_db.ends_with(&opened.aclr_db));
        assert_eq!(made.after_step_db, Some(made.aclr_db[58]));
        assert_eq!(
            (made.at_first_db, made.after_step_db),
            (opened.at_first_db, opened.after_step_db)
        );
    }
}

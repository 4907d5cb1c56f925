//! What a study found, in words. Only fits that have ended are compared.

use dpd_results::StopReason;
use dpd_results::study::{DEEP, FROZEN, Kind, Study, TRACKING, Trial, WIDE};

use super::{finished, first_at, groups, unit};
use crate::report::Progress;

/// The paper's bar for a training share that is enough.
const SMALL_GAP_DB: f64 = 0.5;

/// Fits that end closer together than this are level.
const TIE_DB: f64 = 0.1;

/// A finished fit and its validation error.
type Scored<'a> = (&'a Trial, f64);

pub fn sentence(study: &Study, by: Progress) -> String {
    let scored = finished(study).filter_map(|trial| Some((trial, trial.validation_db?)));
    let scored: Vec<Scored> = scored.collect();
    let (each, what) = if study.kind == Kind::Online { (2, "blocks") } else { (1, "fits") };
    let (done, planned) = (finished(study).count() / each, study.planned / each);
    let state = match study.stopped {
        true => Some(format!("Stopped after {done} of {planned} {what}.")),
        false if planned == 0 => Some("Press Run to find out.".into()),
        false => (done < planned).then(|| format!("So far, {done} of {planned} {what}.")),
    };
    let findings = match study.kind {
        Kind::Race | Kind::Memory | Kind::Rows => [fastest(study, &scored, by), extremes(&scored)],
        Kind::Steps => [extremes(&scored), diverged(study)],
        Kind::Sampling => [variance_reduction(&scored), fastest(study, &scored, by)],
        Kind::Depth => [depth(&scored), against_polynomials(study, &scored)],
        Kind::Starts | Kind::Init => [spreads(study), diverged(study)],
        Kind::Overfitting => [enough(&scored), extremes(&scored)],
        Kind::Online => [tracking(&scored), None],
    };
    state.into_iter().chain(findings.into_iter().flatten()).collect::<Vec<_>>().join(" ")
}

fn lowest<'a>(scored: impl IntoIterator<Item = &'a Scored<'a>>) -> Option<Scored<'a>> {
    scored.into_iter().copied().min_by(|a, b| a.1.total_cmp(&b.1))
}

fn fastest(study: &Study, scored: &[Scored], by: Progress) -> Option<String> {
    study.levels_db.iter().rev().find_map(|&level| {
        let arrival = |&(trial, _): &Scored| Some((trial.label.clone(), first_at(trial, level, by)?));
        let mut arrivals: Vec<_> = scored.iter().filter_map(arrival).collect();
        arrivals.sort_by(|a, b| a.1.total_cmp(&b.1));
        let ((first, time), unit) = (arrivals.first()?, unit(by));
        Some(match arrivals.get(1) {
            Some((second, same)) if same == time => {
                format!("{first} and {second} both reached {level} dB in {time} {unit}.")
            }
            Some((second, later)) => {
                format!("{first} reached {level} dB first, in {time} {unit}; {second} took {later} {unit}.")
            }
            None if scored.len() == 1 => format!("{first} reached {level} dB in {time} {unit}."),
            None => format!("Only {first} reached {level} dB, in {time} {unit}."),
        })
    })
}

fn extremes(scored: &[Scored]) -> Option<String> {
    let (best, low) = lowest(scored).filter(|_| scored.len() > 1)?;
    let (worst, high) = scored.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(match high - low < TIE_DB {
        true => format!("All ended level, at {low:.1} dB."),
        false => format!(
            "{} ended lowest, at {low:.1} dB, and {} highest, at {high:.1} dB.",
            best.label, worst.label
        ),
    })
}

fn diverged(study: &Study) -> Option<String> {
    let is_lost = |trial: &&Trial| {
        matches!(trial.stop_reason, Some(StopReason::Diverged | StopReason::Failed))
    };
    let lost = study.trials.iter().filter(is_lost).count();
    (lost > 0).then(|| format!("{lost} of the fits diverged or could not start."))
}

fn variance_reduction(scored: &[Scored]) -> Option<String> {
    let plain = |entry: &&Scored| entry.0.group == "SGD";
    let (_, sgd) = lowest(scored.iter().filter(plain))?;
    let (best, reduced) = lowest(scored.iter().filter(|entry| !plain(entry)))?;
    let verdict = if reduced < sgd - TIE_DB { "helped" } else { "did not help" };
    Some(format!(
        "Variance reduction {verdict}: its best, {}, ended at {reduced:.1} dB, and the best SGD at \
         {sgd:.1} dB.",
        best.label
    ))
}

/// The plan lists each wide model just before its deep twin.
fn depth(scored: &[Scored]) -> Option<String> {
    let are_twins = |wide: &Trial, deep: &Trial| {
        wide.group == WIDE && deep.group == DEEP && wide.parameters == deep.parameters
    };
    let pairs = scored.windows(2).filter(|pair| are_twins(pair[0].0, pair[1].0));
    let gains: Vec<f64> = pairs.map(|pair| pair[0].1 - pair[1].1).collect();
    let (wins, mean) = (
        gains.iter().filter(|&&gain| gain > 0.0).count(),
        gains.iter().sum::<f64>() / gains.len() as f64,
    );
    (!gains.is_empty()).then(|| {
        format!(
            "Deep beat wide in {wins} of {} pairs of equal size, and was {:.1} dB {} on average.",
            gains.len(),
            mean.abs(),
            if mean >= 0.0 { "better" } else { "worse" }
        )
    })
}

fn against_polynomials(study: &Study, scored: &[Scored]) -> Option<String> {
    let (best, db) = lowest(scored)?;
    let polynomial = study.report.baselines.iter().map(|b| b.validation_nmse_db).reduce(f64::min);
    let rival =
        polynomial.map_or(String::new(), |db| format!(", and the best polynomial {db:.1} dB"));
    Some(format!("The best cascade, {}, reached {db:.1} dB{rival}.", best.label))
}

fn spreads(study: &Study) -> Option<String> {
    let describe = |group: &super::Group| {
        let (spread, name) = (group.spread()?, group.name);
        Some(match spread.count {
            1 if group.trials.len() > 1 => {
                format!("{name}: {:.1} dB from one start.", spread.median)
            }
            1 => format!("{name}: {:.1} dB.", spread.median),
            count => format!(
                "{name}: a median of {:.1} dB, with a spread of {:.1} dB over {count} starts.",
                spread.median,
                spread.worst - spread.best
            ),
        })
    };
    let parts: Vec<_> = groups(finished(study)).iter().filter_map(describe).collect();
    (!parts.is_empty()).then(|| parts.join(" "))
}

fn enough(scored: &[Scored]) -> Option<String> {
    let close =
        |(trial, db): &&Scored| trial.train_db.is_some_and(|train| db - train <= SMALL_GAP_DB);
    let gap = format!("the validation error within {SMALL_GAP_DB} dB of the training error");
    Some(match scored.iter().rev().take_while(close).last() {
        Some((least, _)) => format!("A training share of {} or more kept {gap}.", least.label),
        None => format!("Even a training share of {} did not keep {gap}.", scored.last()?.0.label),
    })
}

fn tracking(scored: &[Scored]) -> Option<String> {
    let errors =
        |group| scored.iter().filter(move |entry| entry.0.group == group).map(|entry| entry.1);
    let (first, frozen) = (errors(FROZEN).next()?, errors(FROZEN).next_back()?);
    Some(format!(
        "As the virtual amplifier drifted, the frozen model's error went from {first:.1} dB to \
         {frozen:.1} dB; the model that Adam kept up to date ended at {:.1} dB.",
        errors(TRACKING).next_back()?
    ))
}

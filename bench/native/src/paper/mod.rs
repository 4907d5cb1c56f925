//! Redraws the tables and the plots of `docs/paper.md`.

mod columns;
mod fits;
mod tables;

use std::fs;

use anyhow::{Context, Result, ensure};
use dpd_plots::View;
use dpd_plots::report::Progress;
use dpd_plots::study::Comparison;
use dpd_results::Study;
use dpd_results::study::Trial;
use dpd_tasks::Measurement;
use rayon::prelude::*;
use tables::{Row, TABLES, Table};

const PAGE: &str = "docs/paper.md";

/// Redraws the tables that have these names, or all of them.
pub fn run(names: &[String]) -> Result<()> {
    let known: Vec<_> = TABLES.iter().map(|table| table.name).collect();
    let is_known = |name: &String| known.contains(&name.as_str());
    ensure!(names.iter().all(is_known), "the tables are {}", known.join(", "));
    let is_chosen = |table: &&Table| names.is_empty() || names.iter().any(|n| n == table.name);

    let measurement = fits::open_capture()?;
    fs::create_dir_all(fits::KEPT)?;
    for table in TABLES.iter().filter(is_chosen) {
        let of_row = |row| measure(&measurement, table, row);
        let rows: Vec<_> =
            table.rows.par_iter().with_max_len(1).map(of_row).collect::<Result<_>>()?;
        let text = markdown(table, &rows);
        println!("{}\n\n{text}", table.name);
        replace_in_page(table.name, &text)?;
        if let Some(by) = table.plot {
            fs::write(format!("docs/pictures/paper-{}.svg", table.name), plot(table, &rows, by)?)?;
        }
    }
    Ok(())
}

/// A fit for each of the row's seeds.
fn measure(measurement: &Measurement, table: &Table, row: &Row) -> Result<Vec<Trial>> {
    let query = |seed| format!("{}&{}&seed={seed}", table.settings, row.settings);
    (1..=row.seeds).into_par_iter().map(|seed| fits::fit(measurement, &query(seed))).collect()
}

fn markdown(table: &Table, rows: &[Vec<Trial>]) -> String {
    let line = |cells: &[String]| format!("|{}|\n", cells.join("|"));
    let mut headings = vec![table.varies.to_owned()];
    headings.extend(table.columns.iter().map(|column| column.heading()));
    headings.extend(table.papers_heading.map(String::from));
    let mut text = line(&headings) + &line(&vec!["---".into(); headings.len()]);
    for (row, seeds) in table.rows.iter().zip(rows) {
        let mut cells = vec![row.label.to_owned()];
        cells.extend(table.columns.iter().map(|column| column.cell(seeds)));
        cells.extend(table.papers_heading.map(|_| row.papers.to_owned()));
        text += &line(&cells);
    }
    text
}

/// A table follows a comment with its name and a blank line, and ends at the next blank line.
fn replace_in_page(name: &str, table: &str) -> Result<()> {
    let page = fs::read_to_string(PAGE)?;
    let mark = format!("<!--{name}-->\n\n");
    let (before, rest) = page.split_once(&mark).with_context(|| format!("{PAGE} lacks {mark}"))?;
    let after = rest.find("\n\n").map_or("", |end| &rest[end + 1..]);
    Ok(fs::write(PAGE, [before, &mark, table, after].concat())?)
}

/// The convergence of each row's worst seed.
fn plot(table: &Table, rows: &[Vec<Trial>], by: Progress) -> Result<String> {
    let error_db = |trial: &Trial| trial.validation_db.unwrap_or(f64::MAX);
    let mut study = Study::default();
    for (row, seeds) in table.rows.iter().zip(rows) {
        let worst = seeds.iter().max_by(|a, b| error_db(a).total_cmp(&error_db(b)));
        let mut trial = worst.context("a row has a seed")?.clone();
        trial.label = row.label.into();
        study.trials.push(trial);
    }
    study.planned = study.trials.len();
    let chart = Comparison::new(&study, by).charts().pop().context("a race has a chart")?;
    Ok(chart.svg(&View { standalone: true, ..View::default() }))
}

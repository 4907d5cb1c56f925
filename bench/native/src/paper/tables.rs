//! The fits of each table, with the paper's own figures.

use dpd_plots::report::Progress;

use super::columns::Column::{self, *};

pub struct Table {
    pub name: &'static str,
    /// What its fits have in common, as in the page's address.
    pub settings: &'static str,
    /// The first column's heading.
    pub varies: &'static str,
    pub columns: &'static [Column],
    /// The last column's heading, if the paper has figures to compare.
    pub papers_heading: Option<&'static str>,
    pub rows: &'static [Row],
    /// What its plot counts progress in, if it has one.
    pub plot: Option<Progress>,
}

pub struct Row {
    pub label: &'static str,
    /// These override the table's.
    pub settings: &'static str,
    pub papers: &'static str,
    /// One is enough for a fit that draws no random numbers.
    pub seeds: u32,
}

const fn row(label: &'static str, settings: &'static str, papers: &'static str) -> Row {
    Row { label, settings, papers, seeds: 1 }
}

const fn seeded(label: &'static str, settings: &'static str, papers: &'static str) -> Row {
    Row { label, settings, papers, seeds: 3 }
}

pub const TABLES: &[Table] = &[
    Table {
        name: "depth",
        settings: "size=paper&methods=lbfgs&passes=1500",
        varies: "Layers × blocks",
        columns: &[Parameters, Start, Best],
        papers_heading: Some("Paper: after 300 s, and at the end"),
        rows: &[
            row("2 × 11", "layers=2&blocks=11", "−38.9, −39.1"),
            row("11 × 2", "layers=11&blocks=2", "−40.8, −43.7"),
        ],
        plot: Some(Progress::Passes),
    },
    Table {
        name: "shapes",
        settings: "methods=lbfgs&passes=1500",
        varies: "Layers × blocks",
        columns: &[Parameters, Best],
        papers_heading: Some("Paper: after 300 s, and at the end"),
        rows: &[
            seeded("2 × 11", "layers=2&blocks=11", ""),
            seeded("11 × 2", "layers=11&blocks=2", ""),
            row("3 × 7", "layers=3&blocks=7", "−40.4, −40.9"),
            row("7 × 3", "layers=7&blocks=3", "−41.0, −42.7"),
            row("3 × 8", "layers=3&blocks=8", "−40.6, −41.1"),
            row("8 × 3", "layers=8&blocks=3", "−41.2, −43.8"),
            row("4 × 6", "layers=4&blocks=6", "−41.0, −42.0"),
            row("6 × 4", "layers=6&blocks=4", "−41.7, −43.4"),
            row("8 × 2", "layers=8&blocks=2", ""),
        ],
        plot: None,
    },
    Table {
        name: "methods",
        settings: "size=paper&layers=2&blocks=11&passes=1500",
        varies: "Method",
        columns: &[SecondsTo(-30.0), SecondsTo(-35.0), SecondsTo(-37.0), SecondsTo(-39.0), Gap],
        papers_heading: Some("Paper's seconds"),
        rows: &[
            row("L-BFGS(900)", "methods=lbfgs", "4.0, 17, 34, 400"),
            seeded("SSM(6n)", "methods=ssm&passes=&seconds=120", "47, 72, 89, 315"),
        ],
        plot: Some(Progress::Seconds),
    },
    Table {
        name: "gradient",
        settings: "layers=2&blocks=11&passes=1500",
        varies: "Method",
        columns: &[PassesTo(-35.0), PassesTo(-37.0), Best, Gap],
        papers_heading: Some("Paper's seconds to −35, −37"),
        rows: &[
            row("L-BFGS(900)", "methods=lbfgs", "17, 34"),
            row("BFGS(100)", "methods=bfgs:100", "35, 54"),
            row("DFP", "methods=dfp", "44, 73"),
            row("CG(PRP+)", "methods=cg", "25, 60"),
            row("CG(DY)", "methods=cg:dy", "47, 81"),
            row("SDM", "methods=sdm", "926, 5605"),
        ],
        plot: None,
    },
    Table {
        name: "memory",
        settings: "layers=2&blocks=11&passes=3000",
        varies: "Memory",
        columns: &[PassesTo(-37.0), PassesTo(-39.0), Best],
        papers_heading: Some("Paper's seconds to −37, −39"),
        rows: &[
            row("10", "methods=lbfgs:10", "49, 778"),
            row("100", "methods=lbfgs:100", "36, 513"),
            row("300", "methods=lbfgs:300", "35, 449"),
            row("900", "methods=lbfgs:900", "34, 400"),
            row("2000", "methods=lbfgs:2000", "no better"),
        ],
        plot: None,
    },
    Table {
        name: "shares",
        settings: "size=paper&layers=2&blocks=11&methods=lbfgs&passes=1500",
        varies: "Training share",
        columns: &[SecondsTo(-37.0), SecondsTo(-38.0), Best, Gap],
        papers_heading: None,
        rows: &[row("20 %", "train-share=0.2", ""), row("5 %", "train-share=0.05", "")],
        plot: None,
    },
    Table {
        name: "gauss-newton",
        settings: "layers=2&blocks=4&seconds=30",
        varies: "Method",
        columns: &[SecondsTo(-30.0), SecondsTo(-35.0), SecondsTo(-37.0)],
        papers_heading: Some("Paper's seconds to −37"),
        rows: &[
            row("LM(1)", "methods=lm:1", "3166"),
            row("LM(2)", "methods=lm:2", "5534"),
            row("LM(3)", "methods=lm:3", "3585"),
            row("3SM", "methods=3sm", "1747"),
            row("NsGN", "methods=nsgn", "2266"),
            seeded("SSM(1n)", "methods=ssm:1&seconds=10", "186"),
            seeded("SSM(3n)", "methods=ssm:3&seconds=10", "117"),
            seeded("SSM(6n)", "methods=ssm:6&seconds=10", "89"),
            seeded("SSM(11n)", "methods=ssm:11&seconds=10", "150"),
        ],
        plot: None,
    },
    Table {
        name: "stochastic",
        settings: "layers=2&blocks=11&passes=500",
        varies: "Method",
        columns: &[Best],
        papers_heading: Some("Paper: after 300 s"),
        rows: &[
            seeded("Adam", "methods=adam", "−38.1"),
            seeded("Adam, step 0.01", "methods=adam:step=0.01", ""),
            seeded("Adam, step 0.0001", "methods=adam:step=0.0001", ""),
            seeded("Adamax", "methods=adamax", "−37.9"),
            seeded("Adagrad", "methods=adagrad", "−36.6"),
            seeded("RMSprop", "methods=rmsprop", "−36.5"),
            seeded("Fast adaptive", "methods=fast-adaptive", "−36.3"),
            // This method, ASGD, SVRG and SpiderBoost diverge here with their default steps.
            seeded("SGD", "methods=sgd:step=0.05", "−34.1"),
            seeded("Adadelta", "methods=adadelta", "−32.7"),
            seeded("ASGD", "methods=asgd:step=0.05", "−29.0"),
            seeded("SVRG", "methods=svrg:step=0.05", ""),
            seeded("SpiderBoost", "methods=spiderboost:step=0.05", ""),
        ],
        plot: None,
    },
    Table {
        name: "starts",
        settings: "layers=2&blocks=4&methods=lbfgs&passes=1500",
        varies: "Start",
        columns: &[Best, Spread],
        papers_heading: None,
        rows: &[
            row("Shifted", "init=shifted", ""),
            seeded("Xavier", "init=xavier", ""),
            seeded("He", "init=he", ""),
            Row { seeds: 6, ..row("Uniform", "init=uniform", "") },
            Row { seeds: 6, ..row("Uniform, no skip", "init=uniform&skip=none", "") },
        ],
        plot: None,
    },
    Table {
        name: "gains",
        settings: "layers=2&blocks=4&methods=lbfgs&passes=1500",
        varies: "Table entries by layer",
        columns: &[Parameters, Best],
        papers_heading: None,
        rows: &[
            row("4, 4", "gains=4", ""),
            row("16, 4", "layer-sizes=gains:16:4", ""),
            row("4, 16", "layer-sizes=gains:4:16", ""),
            row("31, 31", "gains=31", ""),
        ],
        plot: None,
    },
    Table {
        name: "global",
        settings: "layers=2&blocks=4&passes=6000",
        varies: "Method",
        columns: &[PassesTo(-37.0), Best],
        papers_heading: None,
        rows: &[
            row("CG(PRP+)", "methods=cg", ""),
            seeded("SA(0.1, 1500)", "methods=annealing:0.1:1500", ""),
            seeded("DE(5, 200)", "methods=evolution:5:200", ""),
        ],
        plot: None,
    },
];

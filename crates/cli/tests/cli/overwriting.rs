//! No command writes over a file that it reads.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::ofdm::Ofdm;

use crate::{dpd, json, write};

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let inside = |path: PathBuf| match path.is_dir() {
        true => contents(&path),
        false => BTreeMap::from([(path.clone(), fs::read(path).unwrap())]),
    };
    paths.flat_map(inside).collect()
}

#[test]
fn a_file_that_is_read_is_refused_as_a_destination() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, run) = (scratch.path(), &scratch.path().join("run"));
    fs::create_dir(run).unwrap();
    let x = Ofdm { samples: 2048, ..Ofdm::default() }.generate();
    write(run, "x", &x);
    write(run, "y", &VirtualAmplifier::new(Kind::Doherty).play(&x, 1));
    write(folder, "original", &x);
    json(folder, "fit run --iterations 2 --save model.json");
    assert!(dpd(folder, "signal --out a.sigmf-meta").status.success());
    for (file, link) in [("run/x.csv", "hard.csv"), ("model.json", "model.py")] {
        fs::hard_link(folder.join(file), folder.join(link)).unwrap();
    }
    fs::hard_link(folder.join("original.csv"), folder.join("b.sigmf-data")).unwrap();
    let mut lines = vec![
        "apply model.json a.sigmf-meta --out a.sigmf-data",
        "apply model.json a.sigmf-data --out a.SIGMF-META",
        "apply model.json original.csv --out b.sigmf-meta",
        "apply model.json run --out run/x.csv",
        "apply model.json run --out ./run/../run/y.csv",
        "apply model.json run/x.csv --out hard.csv",
        "signal run --papr 7 --out run/x.csv",
        "export model.json --out model.py",
        "fit run --save run/y.csv",
        "fit run --from model.json --signal original.csv --save original.csv",
        "compare run --csv run/x.csv",
        "compare run --svg hard.csv",
    ];
    #[cfg(unix)]
    std::os::unix::fs::symlink("run/y.csv", folder.join("soft.csv")).unwrap();
    lines.extend(cfg!(unix).then_some("apply model.json run --out soft.csv"));

    let before = contents(folder);
    for line in lines {
        let said = String::from_utf8(dpd(folder, line).stderr).unwrap();
        assert!(said.contains("is one of the inputs"), "{line}: {said}");
        assert!(contents(folder) == before, "{line}");
    }
    let next_round = dpd(folder, "fit run --iterations 2 --from model.json --save model.json");
    assert!(next_round.status.success(), "{next_round:?}");
    // A file that is not read may be replaced, and a folder that is read may get a new one.
    for line in ["apply model.json run --out original.csv", "apply model.json run --out run/z.csv"]
    {
        assert!(dpd(folder, line).status.success(), "{line}");
    }
}

//! Skips a step whose input has not changed since it last succeeded.

use anyhow::Result;
use std::{
    fs::{self, File},
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
};

/// Runs `step` unless the file `stamp` records the same `input`. Keep the stamp among the step's
/// outputs, so that deleting them deletes it too. Lanes that need the same step wait for the first.
pub fn unless_unchanged(
    stamp: &Path,
    input: impl Hash,
    step: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let _turn = take_turn(stamp)?;
    let digest = digest(input);
    match fs::read_to_string(stamp) {
        Ok(recorded) if recorded == digest => return Ok(()),
        Ok(_) => fs::remove_file(stamp)?,
        Err(_) => {}
    }
    step()?;
    Ok(fs::write(stamp, digest)?)
}

/// Waits until no other thread or process holds a turn for `subject`, and holds it until the file
/// is dropped.
pub fn take_turn(subject: impl Hash) -> Result<File> {
    let folder = Path::new("target/turns");
    fs::create_dir_all(folder)?;
    let file = File::create(folder.join(digest(subject)))?;
    file.lock()?;
    Ok(file)
}

fn digest(input: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    input.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

//! Octave's own formats: the text that `save` writes by default, and `save -binary`.

pub(crate) mod binary;
pub(crate) mod text;

/// Names what a variable holds: a struct's field, or a cell counted from 1.
fn child(parent: &str, name: &str, number: usize) -> String {
    match (parent, name) {
        (_, "<cell-element>") => format!("{parent}{{{number}}}"),
        ("", name) => name.to_owned(),
        _ => format!("{parent}.{name}"),
    }
}

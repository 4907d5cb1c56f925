//! Each variable is some lines of `# key: value`, and then its numbers or its members.

use num_complex::Complex64;

use super::child;
use crate::collector::{Array, Collector};
use crate::cursor::element_count;
use crate::error::{Problem, Result, fail, printable};
use crate::limits::{check_depth, check_length};

const NAME: &str = "# name: ";

pub(crate) fn recognise(text: &str) -> bool {
    let mut lines = text
        .lines()
        .take(4)
        .skip_while(|line| line.starts_with("# Created by Octave") || line.is_empty());
    lines.next().is_some_and(|line| line.starts_with(NAME))
        && lines.next().is_some_and(|line| line.starts_with("# type: "))
}

pub(crate) fn read(text: &str, collector: &mut Collector) -> Result<()> {
    let mut reader = Reader(text);
    while reader.variable("", 0, 0, collector)? {}
    Ok(())
}

/// The text that is left.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn line(&mut self) -> &'a str {
        let (line, rest) = self.0.split_once('\n').unwrap_or((self.0, ""));
        self.0 = rest;
        line.trim_end()
    }

    /// The value on the next line, if that has this key.
    fn value(&mut self, key: &str) -> Option<&'a str> {
        self.0 = self.0.strip_prefix("# ")?.strip_prefix(key)?.strip_prefix(": ")?;
        Some(self.line())
    }

    fn count(&mut self, key: &str) -> Option<usize> {
        self.value(key)?.parse().ok()
    }

    /// The shape, and whether the first index varies fastest. A scalar states none.
    fn shape(&mut self) -> (Vec<usize>, bool) {
        match self.count("ndims") {
            Some(_) => (
                self.line()
                    .split_whitespace()
                    .take(32)
                    .map(|side| side.parse().unwrap_or(0))
                    .collect(),
                true,
            ),
            None => (["rows", "columns"].iter().filter_map(|key| self.count(key)).collect(), false),
        }
    }

    /// All up to the next variable.
    fn body(&mut self) -> &'a str {
        let end = if self.0.starts_with(NAME) {
            0
        } else {
            self.0.find("\n# name: ").map_or(self.0.len(), |at| at + 1)
        };
        let (body, rest) = self.0.split_at(end);
        self.0 = rest;
        body
    }

    /// Reads the next variable, and returns whether there was one.
    fn variable(
        &mut self,
        parent: &str,
        number: usize,
        depth: usize,
        collector: &mut Collector,
    ) -> Result<bool> {
        self.body();
        let Some(name) = self.value("name") else { return Ok(false) };
        check_depth(depth)?;
        collector.count_item()?;
        let name = child(parent, &printable(name), number);
        let kind = self.value("type").unwrap_or("").trim_start_matches("global ");
        let (shape, column_major) = self.shape();
        match kind {
            "cell" | "struct" | "scalar struct" => {
                let members = self.count("length").unwrap_or(element_count(&shape));
                for number in 1..=members {
                    if !self.variable(&name, number, depth + 1, collector)? {
                        return Err(Problem::damaged(&format!(
                            "{} lacks members",
                            printable(&name)
                        )));
                    }
                }
            }
            _ if kind.ends_with("string") => {
                self.skip_strings();
                collector.skip(&name, "text");
            }
            _ if kind.ends_with("range") => {
                let step = self.body().split_whitespace().last().and_then(|step| step.parse().ok());
                collector.ramp(&name, step);
            }
            _ if !is_numeric(kind) => collector.skip(&name, "not an array of numbers"),
            _ if collector.skip_unless_table(&name, &shape) => {}
            _ => {
                let values = numbers(self.body(), &name, &shape)?;
                let (complex, element) = (kind.contains("complex"), &|index: usize| values[index]);
                collector.array(Array {
                    name: &name,
                    shape: &shape,
                    column_major,
                    complex,
                    element,
                })?;
            }
        }
        Ok(true)
    }

    /// By their lengths, since they may hold anything.
    fn skip_strings(&mut self) {
        self.count("elements");
        while let Some(len) = self.count("length") {
            self.0 = self.0.get(len..).unwrap_or(self.0);
            self.line();
        }
    }
}

fn is_numeric(kind: &str) -> bool {
    let is_plain = |word: &str| {
        ["float", "complex", "scalar", "matrix"].contains(&word)
            || word.trim_start_matches('u').starts_with("int")
    };
    kind.split(' ').all(is_plain)
}

fn numbers(body: &str, name: &str, shape: &[usize]) -> Result<Vec<Complex64>> {
    check_length(shape.iter().copied().max().unwrap_or(0))?;
    let real = |text: &str| if text == "NA" { Some(f64::NAN) } else { text.parse().ok() };
    let (count, mut values) = (element_count(shape), Vec::new());
    for word in body.split_whitespace().take(count.min(crate::limits::MAX_NUMBERS / 2)) {
        let pair = word.strip_prefix('(').and_then(|word| word.strip_suffix(')')?.split_once(','));
        let (re, im) = pair.unwrap_or((word, "0"));
        let Some((re, im)) = real(re).zip(real(im)) else {
            fail!(
                "{}: “{}” is not a number. Save the file again.",
                printable(name),
                printable(word)
            );
        };
        values.push(Complex64::new(re, im));
    }
    match values.len() {
        held if held == count => Ok(values),
        held => Err(Problem::damaged(&format!(
            "{} should have {count} values but has {held}",
            printable(name)
        ))),
    }
}

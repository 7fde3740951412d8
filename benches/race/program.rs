//! The programs to race, each with its input and the output that it must give.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

#[derive(Clone)]
pub struct Program {
    pub name: String,
    pub source: PathBuf,
    pub input: Option<PathBuf>,
    pub expected: Vec<u8>,
    /// The width of a cell.
    pub bits: u8,
}

impl Program {
    /// Finds the `.out`, and the `.in` if there is one, beside `source`.
    pub fn open(source: PathBuf, bits: u8) -> Result<Self> {
        Ok(Self {
            name: source.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            input: Some(source.with_extension("in")).filter(|input| input.exists()),
            expected: read(&source.with_extension("out"))?,
            source,
            bits,
        })
    }

    /// The same computation, written in another file.
    pub fn with_source(&self, source: PathBuf) -> Self {
        Self { source, ..self.clone() }
    }

    pub fn is_brainfuck(&self) -> bool {
        self.source.extension().is_some_and(|extension| extension == "b" || extension == "bf")
    }

    /// A Brainfuck program's commands, without its comments.
    pub fn commands(&self) -> Result<String> {
        let text = read(&self.source)?;
        Ok(text.into_iter().filter(|byte| b"+-<>[].,".contains(byte)).map(char::from).collect())
    }
}

/// The project's heavy examples, by name.
pub fn examples() -> Result<Vec<Program>> {
    in_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/heavy"))
}

/// The programs in a folder that have their output beside them, by name.
pub fn in_folder(folder: &Path) -> Result<Vec<Program>> {
    let mut sources = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?
    {
        let path = entry?.path();
        let is_data = path.extension().is_some_and(|end| end == "in" || end == "out");
        if !is_data && path.with_extension("out").exists() {
            sources.push(path);
        }
    }
    sources.sort();
    sources.into_iter().map(|source| Program::open(source, 8)).collect()
}

/// The programs of one kind in a corpus, whose index has a file, a kind and flags on each line.
pub fn corpus(folder: &Path, kind: &str) -> Result<Vec<Program>> {
    let index = folder.join("INDEX.tsv");
    let mut programs = Vec::new();
    for (number, line) in (1..).zip(String::from_utf8_lossy(&read(&index)?).lines()) {
        let mut fields = line.split('\t');
        let file = fields.next().unwrap_or_default();
        if fields.next() != Some(kind) {
            continue;
        }
        let bits = match fields.next().unwrap_or_default() {
            "" | "--cell 8" => 8,
            "--cell 16" => 16,
            "--cell 32" => 32,
            flags => bail!("{}:{number}: peers cannot be given {flags:?}", index.display()),
        };
        programs.push(Program::open(folder.join(file), bits)?);
    }
    Ok(programs)
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

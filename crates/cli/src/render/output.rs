//! Printing. Whatever came from the database passes through `printable`, so that logged text
//! cannot drive the terminal.

use anstream::AutoStream;
use anstyle::{AnsiColor, Style};
use clap::ColorChoice;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const BAD: Style = AnsiColor::Red.on_default();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const NOTABLE: Style = AnsiColor::Yellow.on_default();

pub struct Output {
    pub is_json: bool,
    has_colors: bool,
    stdout: BufWriter<Stdout>,
    /// What would have been printed, if it is kept instead.
    kept: Option<Vec<u8>>,
}

/// Controls, line separators, and the marks that reorder text.
fn is_unsafe(char: char) -> bool {
    char.is_control()
        || matches!(char, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes as JSON does, so JSON stays the same JSON.
pub fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for char in text.chars() {
        match char {
            '\n' => printable.push_str("\\n"),
            _ if is_unsafe(char) => printable.push_str(&format!("\\u{:04x}", u32::from(char))),
            _ => printable.push(char),
        }
    }
    printable
}

/// To standard error. Later lines are indented, so that none can pass for a message of its own.
pub fn tell(message: &str) {
    let lines: Vec<_> =
        message.split('\n').map(|line| printable(line.trim_start_matches('\t'))).collect();
    let _ = writeln!(io::stderr(), "{}", lines.join("\n  "));
}

/// Shown on standard error if that is a terminal, and cleared when dropped.
pub fn progress(total: u64, unit: &str) -> anyhow::Result<ProgressBar> {
    Ok(ProgressBar::new(total).with_style(ProgressStyle::with_template(&format!(
        "{{wide_bar}} {{human_pos}} {unit}, {{eta}} left"
    ))?))
}

/// As `progress`, where the total is not known.
pub fn counter(unit: &str) -> anyhow::Result<ProgressBar> {
    Ok(ProgressBar::no_length()
        .with_style(ProgressStyle::with_template(&format!("{{human_pos}} {unit}"))?))
}

/// For one long wait.
pub fn spinner(message: &str) -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_message(message.to_string());
    spinner.enable_steady_tick(std::time::Duration::from_millis(200));
    spinner
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

impl Output {
    pub fn new(is_json: bool, color: ColorChoice) -> Self {
        let has_colors = match color {
            ColorChoice::Auto => AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
            choice => choice == ColorChoice::Always,
        };
        Self { is_json, has_colors, stdout: BufWriter::new(io::stdout()), kept: None }
    }

    pub fn kept(is_json: bool) -> Self {
        Self { kept: Some(Vec::new()), ..Self::new(is_json, ColorChoice::Never) }
    }

    pub fn take_lines(&mut self) -> Vec<String> {
        let kept = self.kept.as_mut().map(std::mem::take).unwrap_or_default();
        String::from_utf8_lossy(&kept).lines().map(String::from).collect()
    }

    fn out(&mut self) -> &mut dyn Write {
        match &mut self.kept {
            Some(kept) => kept,
            None => &mut self.stdout,
        }
    }

    pub fn line(&mut self, pieces: &[(Style, &str)]) -> io::Result<()> {
        for &(style, text) in pieces.iter().filter(|(_, text)| !text.is_empty()) {
            let style = if self.has_colors { style } else { PLAIN };
            write!(self.out(), "{style}{}{style:#}", printable(text))?;
        }
        writeln!(self.out())
    }

    pub fn json(&mut self, value: &impl std::fmt::Display) -> io::Result<()> {
        self.line(&[(PLAIN, &value.to_string())])
    }

    /// `value` with `--json`, and else the line for people.
    pub fn either(
        &mut self,
        value: &serde_json::Value,
        pieces: &[(Style, &str)],
    ) -> io::Result<()> {
        if self.is_json { self.json(value) } else { self.line(pieces) }
    }

    /// For text that is this program's own, or has been checked.
    pub fn verbatim(&mut self, text: &str) -> io::Result<()> {
        self.out().write_all(text.as_bytes())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}

/// The format that a file's name asks for, in any letter case.
pub fn format_by_ending<F: clap::ValueEnum>(path: &Path) -> Option<F> {
    F::from_str(path.extension()?.to_str()?, true).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaped_json_is_the_same_json() {
        let text = "\u{1b}[2J\u{7f}\u{9b}\u{202e}é\n";
        let printed = printable(&serde_json::to_string(text).unwrap());
        assert!(!printed.chars().any(is_unsafe));
        assert_eq!(serde_json::from_str::<String>(&printed).unwrap(), text);
    }
}

pub mod archive;
pub mod change;
pub mod checkpoint;
pub mod export;
pub mod find;
pub mod import;
pub mod install;
pub mod keygen;
pub mod prove;
pub mod read;
pub mod report;
pub mod run;
pub mod serve;
pub mod status;
pub mod stream;
pub mod verify;
mod verify_proof;

use crate::render::output::{BAD, PLAIN};
use crate::session::{Session, Verdict};
use ledger::verify::Problem;
use serde_json::json;

fn show_problem(session: &mut Session, problem: &Problem) -> anyhow::Result<Verdict> {
    let (first, last) = problem.seqs.unzip();
    let place = match problem.seqs {
        None => String::new(),
        Some((first, last)) if first == last => format!(" (seq {first})"),
        Some((first, i64::MAX)) => format!(" (from seq {first})"),
        Some((first, last)) => format!(" (seq {first} to {last})"),
    };
    let value =
        json!({ "kind": "problem", "problem": problem.text, "first_seq": first, "last_seq": last });
    session
        .output
        .either(&value, &[(BAD.bold(), "problem: "), (PLAIN, &problem.text), (PLAIN, &place)])?;
    Ok(Verdict::Problems)
}

/// Fails unless the user agrees.
fn ask(question: &str) -> anyhow::Result<()> {
    use std::io::IsTerminal;
    crate::render::output::tell(&format!("{question} [y/N]"));
    let mut answer = String::new();
    let has_answer = std::io::stdin().read_line(&mut answer)? > 0;
    anyhow::ensure!(
        has_answer || std::io::stdin().is_terminal(),
        "nothing was changed\nPass --yes to go ahead without being asked."
    );
    anyhow::ensure!(["y", "yes"].contains(&&*answer.trim().to_lowercase()), "nothing was changed");
    Ok(())
}

/// For a problem that has no place in the log.
fn refuse(session: &mut Session, text: impl Into<String>) -> anyhow::Result<Verdict> {
    show_problem(session, &Problem { text: text.into(), seqs: None })
}

//! `audit-spine`: reads, signs and verifies an audit_spine log from outside its database.

#![deny(unsafe_code)]

mod archive;
mod commands;
mod daemon;
mod db;
mod erasing;
mod files;
mod filter;
mod import;
mod installer;
mod log;
mod members;
mod metrics;
mod network;
mod proof;
mod recovery;
mod render;
mod report;
mod serve;
mod session;
mod sinks;
mod versions;

use clap::{ColorChoice, CommandFactory, Parser, Subcommand};
use commands::{change, checkpoint, export, find, keygen, prove, read, status, stream, verify};
use render::output::{self, Output};
use session::{Session, Verdict};
use std::process::ExitCode;

/// Read, sign and verify an audit_spine log.
///
/// Connects as psql does. Exit status: 0 fine, 1 a check found problems, 2 it could not run.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// A database name, URL or connection string
    #[arg(short, long, global = true, env = "DATABASE_URL", hide_env_values = true)]
    dbname: Option<String>,
    /// Print JSON Lines
    #[arg(long, global = true)]
    json: bool,
    /// When to use colours
    #[arg(long, global = true, default_value_t = ColorChoice::Auto, value_name = "WHEN")]
    color: ColorChoice,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Put the SQL edition into a database, or upgrade it
    Install(commands::install::Install),
    /// Drop the SQL edition and its log
    Uninstall(commands::install::Uninstall),
    /// Show what is audited, what is wrong, and how far the log is sealed
    Status(status::Status),
    /// Show one row's changes, oldest first
    History(read::History),
    /// Show one row's changes with those of its children
    Activity(read::Record),
    /// Show one row whole, after each of its changes
    Versions(read::Record),
    /// Show the net change to each row of a table between two times
    Diff(recovery::Difference),
    /// List transactions, with their changes counted
    Transactions(find::Transactions),
    /// Search the log
    Log(read::Search),
    /// Follow the log as it grows
    Tail(read::Tail),
    /// Give this moment a name
    Mark(find::Mark),
    /// Undo the row changes that match
    Revert(change::Revert),
    /// Put a record back as it was after an entry
    Restore(change::Restore),
    /// Blank a record, a column, a text, a tenant or an actor in the log
    Erase(change::Erase),
    /// Make a key to sign checkpoints with
    Keygen(keygen::Keygen),
    /// Sign the log's checkpoint, if it extends the last one signed
    Checkpoint(checkpoint::Checkpoint),
    /// Recompute the log's hashes here, or check a proof offline
    Verify(verify::Verify),
    /// Prove that an entry is in the log, or that the log extends a checkpoint
    Prove(prove::Prove),
    /// Copy sealed segments to Parquet files, and carry erasures into them
    Archive(commands::archive::Archive),
    /// Write entries as CSV, JSON Lines or Parquet
    Export(export::Export),
    /// Deliver every entry, in order, to NATS JetStream or a webhook
    Stream(stream::Stream),
    /// Add another tool's log, from its tables or from CSV and JSON Lines files
    Import(commands::import::Import),
    /// Look after the log for good: maintain, sign, archive, verify and stream, with metrics
    Run(commands::run::Run),
    /// Write evidence for an auditor, as HTML or JSON
    Report(commands::report::Report),
    /// Serve the viewer and its HTTP API
    Serve(commands::serve::Serve),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn run(command: Command, session: &mut Session) -> anyhow::Result<Verdict> {
    // Being told to stop is how `run` ends.
    db::cancel_on_interrupt(if matches!(command, Command::Run(_)) { 0 } else { 130 })?;
    match command {
        Command::Install(command) => command.run(session),
        Command::Uninstall(command) => command.run(session),
        Command::Status(command) => command.run(session),
        Command::History(command) => command.run(session),
        Command::Activity(record) => read::activity(session, &record),
        Command::Versions(record) => find::versions(session, &record),
        Command::Diff(difference) => find::diff(session, &difference),
        Command::Transactions(command) => command.run(session),
        Command::Mark(command) => command.run(session),
        Command::Revert(command) => command.run(session),
        Command::Restore(command) => command.run(session),
        Command::Erase(command) => command.run(session),
        Command::Log(command) => command.run(session),
        Command::Tail(command) => command.run(session),
        Command::Keygen(command) => command.run(session),
        Command::Checkpoint(command) => command.run(session),
        Command::Verify(command) => command.run(session),
        Command::Prove(command) => command.run(session),
        Command::Archive(command) => command.run(session),
        Command::Export(command) => command.run(session),
        Command::Stream(command) => command.run(session),
        Command::Import(command) => command.run(session),
        Command::Run(command) => command.run(session),
        Command::Report(command) => command.run(session),
        Command::Serve(command) => command.run(session),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "audit-spine", &mut script);
            session.output.verbatim(&String::from_utf8(script)?)?;
            Ok(Verdict::Fine)
        }
    }
}

fn main() -> ExitCode {
    let Arguments { dbname, json, color, command } = Arguments::parse();
    let only_reads = matches!(
        command,
        Command::History(_)
            | Command::Activity(_)
            | Command::Versions(_)
            | Command::Diff(_)
            | Command::Transactions(_)
            | Command::Log(_)
            | Command::Tail(_)
            | Command::Export(_)
            | Command::Completions { .. }
    );
    let mut session = Session { dbname, output: Output::new(json, color) };
    let result = run(command, &mut session);
    let flushed = session.output.flush();
    match result.and_then(|verdict| Ok(flushed.map(|()| verdict)?)) {
        Ok(Verdict::Fine) => ExitCode::SUCCESS,
        Ok(Verdict::Problems) => ExitCode::from(1),
        // `log | head` is no failure, but a check that was cut off has not passed.
        Err(error) if only_reads && output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            let is_about_rights = error
                .downcast_ref::<db::Refusal>()
                .is_some_and(|own| own.state == "42501" && !own.to_string().contains('\n'));
            let hint = if is_about_rights {
                "\nFor rights to the log, see audit.grant(role, 'read')."
            } else {
                ""
            };
            output::tell(&format!("error: {error:#}{hint}"));
            ExitCode::from(2)
        }
    }
}

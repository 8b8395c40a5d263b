//! The SQL edition's scripts. They take the extension's own schema, with a refusal in place of each
//! function in C, and then replace the refusals with what SQL can do.

use ledger::table::secrets::VOCABULARY;
use std::collections::{BTreeMap, BTreeSet};

#[derive(rust_embed::Embed)]
#[folder = "../../sql"]
struct Files;

const SCHEMA: &str = "log tables past recovery proof growth keeping import rights portable/types";
const FUNCTIONS: &str =
    "access policies comments context writing values catalog secrets entries capture
    rows locking triggers drift following events tables schemas status records history past versions keys growth proof end";

fn file(name: &str) -> String {
    let found = Files::get(&format!("{name}.sql")).expect("it is embedded");
    String::from_utf8_lossy(&found.data).into()
}

fn portable(names: &str) -> String {
    names.split_whitespace().map(|name| file(&format!("portable/{name}")) + "\n").collect()
}

/// In these files a statement ends a line, and a body that has such a line is quoted with `$$`.
fn statements(file: &str) -> Vec<String> {
    let (mut all, mut open) = (Vec::new(), String::new());
    for line in file.lines() {
        if !open.is_empty() || !line.is_empty() && !line.starts_with("--") {
            open.extend([line, "\n"]);
        }
        if line.ends_with(';') && !open.is_empty() && open.matches("$$").count().is_multiple_of(2) {
            all.push(std::mem::take(&mut open));
        }
    }
    all
}

/// That of the function or the view that the statement creates.
fn name_in(statement: &str) -> Option<&str> {
    let rest = ["CREATE FUNCTION audit.", "CREATE VIEW audit."]
        .iter()
        .find_map(|start| statement.strip_prefix(start))?;
    rest.split(['(', ' ']).next()
}

fn refusal(declaration: &str, name: &str) -> String {
    let call = format!(
        "audit.spine_refuse('audit.{}()')",
        name.trim_start_matches("spine_").trim_end_matches("_counted")
    );
    // PL/pgSQL takes no column that has an argument's name.
    match declaration.split_once("RETURNS TABLE") {
        Some((_, columns)) => format!(
            "{declaration}LANGUAGE sql AS $$ SELECT * FROM jsonb_to_recordset({call}) AS refused{columns} $$;\n"
        ),
        None => format!("{declaration}LANGUAGE plpgsql AS $$ BEGIN PERFORM {call}; END $$;\n"),
    }
}

/// A later run replaces the functions and the views, and passes the rest over.
fn adapted(statement: &str) -> String {
    // The whole of the SQL edition is dumped anyway.
    let statement = statement.replace("pg_extension_config_dump", "num_nulls");
    let once = match (name_in(&statement), statement.split_once("LANGUAGE c ")) {
        (Some(name), Some((declaration, _))) => refusal(declaration, name),
        (Some(_), None) => return statement.replacen("CREATE", "CREATE OR REPLACE", 1),
        _ if statement.starts_with("COMMENT") => return statement,
        _ => statement,
    };
    format!(
        "DO $once$ BEGIN IF to_regprocedure('audit.spine_edition()') IS NULL THEN EXECUTE $new$\n{once}$new$; END IF; END $once$;\n"
    )
}

fn transaction(script: &str) -> String {
    format!(
        "BEGIN ISOLATION LEVEL READ COMMITTED;\nSET LOCAL search_path = pg_catalog, pg_temp;\nSET LOCAL client_min_messages = warning;\n\n{script}COMMIT;\n"
    )
}

pub fn install() -> String {
    let all: Vec<_> = SCHEMA.split(' ').flat_map(|name| statements(&file(name))).collect();
    let names: BTreeSet<_> =
        all.iter().filter_map(|statement| name_in(statement)).chain(["cluster_log"]).collect();
    // Those that take "any" come from portable/keys.sql.
    let schema: String = all
        .iter()
        .filter(|statement| !statement.contains("\"any\""))
        .map(|statement| adapted(statement))
        .collect();
    let vocabulary = BTreeMap::from(
        VOCABULARY.map(|(list, words)| (list, Vec::from_iter(words.split_whitespace()))),
    );
    transaction(&[portable("begin"), schema, portable(FUNCTIONS)].concat())
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
        .replace(
            "@NAMES@",
            &Vec::from_iter(names.into_iter().filter(|name| !name.starts_with("spine_")))
                .join(", "),
        )
        .replace("@VOCABULARY@", &serde_json::json!(vocabulary).to_string())
        .replace("@BLOCKED_HOLDERS@", &file("blocked_holders"))
        .replace("@TRANSACTIONS@", &file("transactions"))
}

pub fn uninstall() -> String {
    transaction(&portable("removing"))
}

pub fn move_to_extension() -> String {
    transaction(&portable("moving_out removing moving_in"))
}

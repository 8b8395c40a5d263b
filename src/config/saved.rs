//! Set-up that is saved as the body of a function.
//!
//! A table's rows would be missing from a schema-only dump, and a writer would read them under
//! its own, possibly old, snapshot. A function is in every dump, and each session learns of a
//! change through the catalog's invalidations.

use super::own_ddl;
use crate::pg::extension::{EXTENSION, SCHEMA};
use crate::pg::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub fn load<T: DeserializeOwned + Default>(function: &str) -> T {
    let found = relation::find_function(SCHEMA, function)
        .and_then(|oid| catalog::function(&Snapshot::latest(), oid));
    // One that somebody else put into the schema has no say.
    let Some((body, _)) = found.filter(|(_, owner)| roles::is_superuser(*owner)) else {
        return T::default();
    };
    parse(function, &body)
}

pub fn parse<T: DeserializeOwned>(function: &str, body: &str) -> T {
    let json = body.find('{').zip(body.rfind('}')).and_then(|(start, end)| body.get(start..=end));
    serde_json::from_str(json.unwrap_or_default()).unwrap_or_else(|cause| {
        report!(
            ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            "the set-up saved in {SCHEMA}.{function}() cannot be read"
        )
        .detail(cause.to_string())
        .hint("Restore the function from a dump, or drop it and repeat the set-up.")
        .raise()
    })
}

/// Changes it under a lock, and saves it if `change` made a difference, which is returned.
pub fn update<T>(function: &str, change: impl FnOnce(&mut T)) -> Option<(T, T)>
where
    T: Serialize + DeserializeOwned + Default + Clone + PartialEq,
{
    crate::config::access::lock_configuration();
    let old: T = load(function);
    let mut new = old.clone();
    change(&mut new);
    if new == old {
        return None;
    }
    let json = serde_json::to_string(&new).expect("set-up has string keys").replace('$', "\\u0024");
    let body = text::quote_literal(&format!("SELECT $json${json}$json$::pg_catalog.jsonb"));
    let name = format!("{SCHEMA}.{function}()");
    let statements = format!(
        "CREATE OR REPLACE FUNCTION {name} RETURNS jsonb LANGUAGE sql STABLE AS {body};
         ALTER FUNCTION {name} OWNER TO CURRENT_USER;
         ALTER FUNCTION {name} DEPENDS ON EXTENSION {EXTENSION};
         REVOKE ALL ON FUNCTION {name} FROM PUBLIC"
    );
    own_ddl::run(&statements);
    Some((old, new))
}

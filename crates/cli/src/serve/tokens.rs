//! Bearer tokens, and what each may see.

use crate::render::output;
use anyhow::{Result, anyhow, ensure};
use rand_core::{OsRng, RngCore};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::env::{self, VarError};
use subtle::ConstantTimeEq;

#[derive(Clone, Default)]
pub struct Scope {
    /// `None`: the whole log.
    pub tenant: Option<String>,
    pub person: Option<String>,
    pub may_revert: bool,
    pub by_proxy: bool,
}

pub fn random() -> String {
    let mut bytes = [0; 24];
    OsRng.fill_bytes(&mut bytes);
    hex::encode(bytes)
}

/// Tokens by a name.
fn listed(name: &str, example: &str) -> Result<BTreeMap<String, String>> {
    // The parser's own message could quote a token.
    let all: BTreeMap<String, String> =
        serde_json::from_str(&variable(name)?.unwrap_or("{}".into())).map_err(|_| {
            anyhow!("{name} is not a JSON object such as {{\"{example}\": \"TOKEN\"}}")
        })?;
    ensure!(!all.contains_key(""), "{name} has an empty name");
    Ok(all)
}

/// By their hashes, so that comparing takes the same time for any length.
#[derive(Default)]
pub struct Tokens(Vec<([u8; 32], Scope)>);

fn variable(name: &str) -> Result<Option<String>> {
    match env::var(name) {
        Err(VarError::NotUnicode(_)) => Err(anyhow!("{name} is not UTF-8 text")),
        value => Ok(value.ok().filter(|value| !value.is_empty())),
    }
}

impl Tokens {
    /// Also gives the main token, if it had to be made.
    pub fn from_environment(tenant: Option<String>) -> Result<(Self, Option<String>)> {
        let (mut tokens, given, made) = (Self::default(), variable("AUDIT_SPINE_TOKEN")?, random());
        tokens.add(given.as_ref().unwrap_or(&made), Scope { tenant, ..Scope::default() })?;
        for (tenant, token) in listed("AUDIT_SPINE_TENANT_TOKENS", "acme")? {
            tokens.add(&token, Scope { tenant: Some(tenant), ..Scope::default() })?;
        }
        for (person, token) in listed("AUDIT_SPINE_REVERT_TOKENS", "dana")? {
            tokens.add(
                &token,
                Scope { person: Some(person), may_revert: true, ..Scope::default() },
            )?;
        }
        Ok((tokens, given.is_none().then_some(made)))
    }

    fn add(&mut self, token: &str, scope: Scope) -> Result<()> {
        let whose = match (&scope.tenant, &scope.person) {
            (Some(tenant), _) => format!("the token of tenant {tenant}"),
            (_, Some(person)) => format!("the token of {person}"),
            _ => "the token".into(),
        };
        ensure!(
            !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_graphic()),
            "{whose} must be printable ASCII without spaces, and not empty"
        );
        ensure!(self.find(token).is_none(), "{whose} is the same as another");
        if token.len() < 16 {
            output::tell(&format!(
                "warning: {whose} is short enough to guess: use 16 characters or more"
            ));
        }
        self.0.push((Sha256::digest(token).into(), scope));
        Ok(())
    }

    pub fn find(&self, token: &str) -> Option<&Scope> {
        let hash = Sha256::digest(token);
        self.0.iter().find(|(own, _)| own.ct_eq(&hash).into()).map(|(_, scope)| scope)
    }

    pub(super) fn scopes(&self) -> impl Iterator<Item = &Scope> {
        self.0.iter().map(|(_, scope)| scope)
    }
}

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
        const OF_TENANTS: &str = "AUDIT_SPINE_TENANT_TOKENS";
        let (mut tokens, given) = (Self::default(), variable("AUDIT_SPINE_TOKEN")?);
        let mut random = [0; 24];
        OsRng.fill_bytes(&mut random);
        let made = hex::encode(random);
        tokens.add(given.as_ref().unwrap_or(&made), tenant)?;
        // The parser's own message could quote a token.
        let of_tenants: BTreeMap<String, String> =
            serde_json::from_str(&variable(OF_TENANTS)?.unwrap_or("{}".into())).map_err(|_| {
                anyhow!("{OF_TENANTS} is not a JSON object such as {{\"acme\": \"TOKEN\"}}")
            })?;
        for (tenant, token) in of_tenants {
            ensure!(!tenant.is_empty(), "{OF_TENANTS} has an empty tenant");
            tokens.add(&token, Some(tenant))?;
        }
        Ok((tokens, given.is_none().then_some(made)))
    }

    fn add(&mut self, token: &str, tenant: Option<String>) -> Result<()> {
        let whose = match &tenant {
            Some(tenant) => format!("the token of tenant {tenant}"),
            None => "the token".into(),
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
        self.0.push((Sha256::digest(token).into(), Scope { tenant }));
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

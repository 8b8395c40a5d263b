//! Tells a secret, or a copy of one, by its name.

use heck::ToSnakeCase;

/// What a column's type has room for.
#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Text,
    /// Bytes, JSON, a UUID and the like.
    Data,
    Number,
    /// A flag, a time or a label.
    Fact,
}

/// Each may be written as one word or as two, and in the plural.
const SECRETS: &str = "accesskey apikey authcode authkey backupcode bearer connectionstring cookie
    credential creditcard dsn encryptionkey hmackey jwt licensekey masterkey mnemonic otpkey passphrase
    passwd privatekey privkey pw pwd recoverycode resetcode salt seedphrase sessionkey signingkey
    sshkey token totp verificationcode";
/// These can be numbers too.
const CODES: &str =
    "cardnumber cvc cvv otp passcode password pin secret securitycode socialsecurity ssn";
/// Long enough to be told inside a name that has no breaks, such as `userpassword`.
const STEMS: &str = "apikey credential passwd password privatekey secret token";
/// A name that ends so says something about a secret, and does not hold it.
const FACTS: &str = "algorithm at attempt by count date enabled expiration expire expiry file id kind label
    last4 len length lifetime limit method name on path policy prefix provider required scope sent status
    strength time timeout ttl type uri url usage used version";
const STORES: &str = "apikey credential oauth otp password secret session token totp";
/// What a table of secrets calls them.
const CONTENTS: &str =
    "access code data digest hash key payload refresh sess sessiondata sessionid sid value";
const COPIES: &str =
    "backup bak copy legacy new next old orig original prev previous shadow temp tmp v2";

/// For the SQL edition, which applies the same rules.
pub const VOCABULARY: [(&str, &str); 7] = [
    ("secrets", SECRETS),
    ("codes", CODES),
    ("stems", STEMS),
    ("facts", FACTS),
    ("stores", STORES),
    ("contents", CONTENTS),
    ("copies", COPIES),
];

fn words(name: &str) -> Vec<String> {
    name.to_snake_case().split('_').filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Without a number or a plural's ending.
fn stem(word: &str) -> &str {
    let word = word.trim_end_matches(|char: char| char.is_ascii_digit());
    word.strip_suffix('s').filter(|rest| !rest.ends_with('s')).unwrap_or(word)
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word || listed == stem(word))
}

fn mentions(words: &[String], list: &str) -> bool {
    let is_run_together = |word: &String| {
        let mut stems = STEMS.split(' ').filter(|stem| is_in(list, stem));
        stems.any(|own| {
            stem(word).ends_with(own)
                || word.strip_prefix(own).is_some_and(|rest| is_in(CONTENTS, rest))
        })
    };
    words.iter().any(|word| is_in(list, word) || is_run_together(word))
        || words.windows(2).any(|pair| is_in(list, &pair.concat()))
}

pub fn looks_secret(table: &str, column: &str, holds: Holds) -> bool {
    let own = words(column);
    let Some(last) = own.last() else { return false };
    let is_named = || mentions(&own, CODES) || mentions(&own, SECRETS) || last == "pass";
    let is_stored = || {
        (is_in(CONTENTS, &own.concat()) || own == ["id"] && holds == Holds::Text)
            && mentions(&words(table), STORES)
    };
    match holds {
        Holds::Fact => false,
        Holds::Number => {
            let ending = &own[..own.len() - usize::from(is_in("code no number", last))];
            [ending, &own].iter().any(|words| {
                (1..=words.len().min(2))
                    .any(|count| is_in(CODES, &words[words.len() - count..].concat()))
            })
        }
        Holds::Text | Holds::Data => is_named() && !is_in(FACTS, last) || is_stored(),
    }
}

/// The other words of a name that has all of the original's, as `pin_bigint` has `pin`.
fn additions(name: &str, original: &str) -> Option<Vec<String>> {
    let (mut own, original) = (words(name), words(original));
    let is_same = |(own, original): (&String, &String)| {
        own.strip_prefix(&**original)
            .is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let start = own
        .windows(original.len().max(1))
        .position(|run| run.iter().zip(&original).all(is_same))?;
    let ends_in_fact =
        start + original.len() < own.len() && own.last().is_some_and(|last| is_in(FACTS, last));
    own.drain(start..start + original.len());
    (!original.is_empty() && !ends_in_fact).then_some(own)
}

pub fn is_built_on(name: &str, original: &str) -> bool {
    additions(name, original).is_some()
}

/// As `is_built_on`, and the name itself says that it is a copy: `pin_new`, `_tool_old_pin`.
pub fn is_shadow_of(name: &str, original: &str) -> bool {
    additions(name, original).is_some_and(|added| added.iter().any(|word| is_in(COPIES, word)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn secrets_are_told_in_any_style() {
        let names = "password_hash hashedPassword PASSWORDHASH userpassword apiKey API-KEY resetToken pw SSN
            otp_secret recovery_codes password2 encrypted_password secret_key_base accesstoken user_pass";
        for name in names.split_whitespace() {
            assert!(looks_secret("users", name, Holds::Text), "{name}");
        }
        let names =
            "title tokens_used footprint upward secretary tokenizer token_type credential_id
            password_reset_url shipping key value id passenger address";
        for name in names.split_whitespace() {
            assert!(!looks_secret("users", name, Holds::Text), "{name}");
        }
    }

    #[test]
    fn the_type_must_have_room_for_it() {
        for (name, is_secret) in [
            ("pin", true),
            ("pin_code", true),
            ("card_number", true),
            ("token_count", false),
            ("max_tokens", false),
            ("code", false),
        ] {
            assert_eq!(looks_secret("users", name, Holds::Number), is_secret, "{name}");
        }
        assert!(!looks_secret("users", "has_password", Holds::Fact));
    }

    #[test]
    fn a_table_of_secrets_gives_plain_names_away() {
        for (table, column) in [
            ("authtoken_token", "key"),
            ("django_session", "session_data"),
            ("ApiKeys", "value"),
            ("sessions", "id"),
        ] {
            assert!(looks_secret(table, column, Holds::Text), "{table}.{column}");
        }
        assert!(!looks_secret("sessions", "id", Holds::Data));
        assert!(!looks_secret("sessions", "user_agent", Holds::Text));
    }

    #[test]
    fn copies_are_told_by_whole_words() {
        for name in ["pin_new", "_tool_new_pin", "oldPin"] {
            assert!(is_shadow_of(name, "pin"), "{name}");
        }
        for name in ["pin_bigint", "pin2"] {
            assert!(is_built_on(name, "pin") && !is_shadow_of(name, "pin"), "{name}");
        }
        for name in ["shipping_new", "new_pin_set_at", ""] {
            assert!(!is_built_on(name, "pin"), "{name}");
        }
        assert!(!is_built_on("pin", "_"));
    }
}

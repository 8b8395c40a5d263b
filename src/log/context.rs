//! Who is writing, and why: the application's claims and the server's own facts.

use super::comment;
use super::entry::Entry;
use crate::citus;
use crate::config::policy::{self, Fallback, Policy, Statements};
use crate::pg::invalidation::{Subject, Watch};
use crate::pg::jsonb;
use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::prelude::*;
use crate::pg::settings::TextSetting;
use crate::pg::statement;
use crate::pg::value::Inet;
use Setting::*;
use std::cell::RefCell;
use std::ffi::CStr;
use std::rc::Rc;

/// These are indexed, and an index entry has a size limit.
pub const LONGEST_NAME: usize = 1024;

#[derive(Clone, Copy)]
pub enum Setting {
    Actor,
    Tenant,
    RequestId,
    Ip,
    Reason,
    Metadata,
}

const ALL: [Setting; 6] = [Actor, Tenant, RequestId, Ip, Reason, Metadata];

/// In the order of `Setting`, and of a comment's keys.
static SETTINGS: [TextSetting; 6] = [
    TextSetting::new(c"audit.actor", c"Who is making the changes."),
    TextSetting::new(c"audit.tenant", c"The tenant that the changes are made for."),
    TextSetting::new(c"audit.request_id", c"The request or job that makes the changes."),
    TextSetting::new(c"audit.ip", c"The address of whoever is making the changes."),
    TextSetting::new(c"audit.reason", c"Why the changes are made."),
    TextSetting::new(c"audit.metadata", c"A JSON object to log with the changes."),
];

pub fn define_settings() {
    SETTINGS.iter().chain([&super::clock::AFTER]).for_each(TextSetting::define);
}

/// What a writer's entry would get.
pub fn tenant_setting() -> Option<String> {
    let (mut tenant, comment) = (Claim::default(), comment::current());
    let commented = comment.as_ref().and_then(|values| values[Tenant as usize].as_deref());
    SETTINGS[Tenant as usize].refresh(&mut tenant.value, commented);
    if let (true, Some(fallback)) =
        (tenant.value.is_empty(), &policy::current().fallbacks[Tenant as usize])
    {
        tenant.refresh(fallback);
    }
    present(&tenant.value).map(text::decode)
}

/// A copy of the settings, so that each is parsed once and not for every row.
#[derive(Default)]
pub struct Context {
    texts: [Vec<u8>; 6],
    ip: Option<Inet>,
    metadata: Option<JsonbBuf>,
    policy: Option<Rc<Policy>>,
    /// For the actor and the tenant.
    claims: [Claim; 2],
    client_address: Option<Option<Inet>>,
    roles: Option<Roles>,
    application: Vec<u8>,
    statement: RefCell<Option<Scrubbed>>,
}

/// The last statement without its literals, and what tells it from the next.
struct Scrubbed {
    of: (i64, usize, usize),
    text: Rc<[u8]>,
}

struct Roles {
    outer: Oid,
    login_name: Vec<u8>,
    outer_name: Vec<u8>,
    watch: Watch,
}

fn present(text: &[u8]) -> Option<&[u8]> {
    (!text.is_empty()).then_some(text)
}

impl Context {
    /// Catches up with the session, and fails if the entry may not be written under it. After
    /// an error the value must not be used again.
    pub fn refresh(&mut self, entry: &Entry) {
        let comment = comment::current();
        let commented = |setting: usize| comment.as_ref()?[setting].as_deref();
        for setting in ALL {
            let place = setting as usize;
            if SETTINGS[place].refresh(&mut self.texts[place], commented(place)) {
                self.parse(setting);
            }
        }
        let policy = policy::current();
        if !self.policy.as_ref().is_some_and(|known| Rc::ptr_eq(known, &policy)) {
            self.claims = Default::default();
            self.policy = Some(policy.clone());
        }
        let fallbacks = [0, 1]
            .map(|place| policy.fallbacks[place].as_ref().filter(|_| self.texts[place].is_empty()));
        for (claim, fallback) in self.claims.iter_mut().zip(fallbacks) {
            fallback.inspect(|fallback| claim.refresh(fallback));
        }
        self.client_address.get_or_insert_with(session::client_address);
        self.refresh_roles();
        session::copy_application_name(&mut self.application);

        // A subscription's worker cannot set a context.
        if entry.require_actor && self.actor().is_none() && !session::is_replicating() {
            let table = text::decode(entry.table_name.unwrap_or_default());
            report!(ERRCODE_NOT_NULL_VIOLATION, "a write to {table} needs an actor")
                .detail("The table is audited with require_actor.")
                .hint("Run SET LOCAL audit.actor = '...' in the same transaction, or add /*audit_actor='...'*/ to the statement.")
                .raise();
        }
        // Administration stays possible, or the policy could lock out the session that sets it.
        if policy.strict_context && entry.op != Op::Admin && !session::is_replicating() {
            let own = (0..SETTINGS.len()).filter(|&place| commented(place).is_none());
            let own = own.map(|place| (SETTINGS[place].name, &self.texts[place]));
            let claimed = fallbacks.iter().zip(&self.claims);
            let claimed =
                claimed.filter_map(|(from, claim)| Some((&*(*from)?.setting, &claim.text)));
            own.chain(claimed)
                .filter(|(_, text)| !text.is_empty())
                .for_each(|(name, _)| require_local(name));
        }
    }

    fn text(&self, setting: Setting) -> Option<&[u8]> {
        present(&self.texts[setting as usize])
    }

    /// Checks a setting's text, and keeps the stored form of those that have one.
    fn parse(&mut self, setting: Setting) {
        let name = SETTINGS[setting as usize].name.to_string_lossy();
        let invalid = |expected: &str, example: &str| -> ! {
            report!(ERRCODE_INVALID_PARAMETER_VALUE, "{name} is not {expected}")
                .hint(format!("Set it to a value such as {example}, or to the empty string."))
                .raise()
        };
        let ip =
            |text| input::try_inet(text).unwrap_or_else(|| invalid("an IP address", "203.0.113.9"));
        let object = |text| {
            input::try_jsonb(text)
                .filter(|jsonb| jsonb.root().is_object())
                .unwrap_or_else(|| invalid("a JSON object", "{\"ticket\": 7}"))
        };
        let text = present(&self.texts[setting as usize]);
        match setting {
            Ip => self.ip = text.map(ip),
            Metadata => self.metadata = text.map(object),
            Reason => {}
            Actor | Tenant | RequestId => {
                require_short(&name, text.unwrap_or_default(), LONGEST_NAME)
            }
        }
    }

    fn refresh_roles(&mut self) {
        let outer = roles::outer();
        if self.roles.as_ref().is_none_or(|known| known.outer != outer || known.watch.is_stale()) {
            let watch = Watch::on(Subject::Roles);
            let [login_name, outer_name] =
                [roles::authenticated(), outer].map(|role| text::encode(&roles::name(role)).into());
            self.roles = Some(Roles { outer, login_name, outer_name, watch });
        }
    }

    pub fn actor(&self) -> Option<&[u8]> {
        self.text(Actor).or(present(&self.claims[Actor as usize].value))
    }

    pub fn tenant(&self) -> Option<&[u8]> {
        self.text(Tenant).or(present(&self.claims[Tenant as usize].value))
    }

    pub fn request_id(&self) -> Option<&[u8]> {
        self.text(RequestId)
    }

    pub fn reason(&self) -> Option<&[u8]> {
        self.text(Reason)
    }

    pub fn ip(&self, is_on_shard: bool) -> Option<&Inet> {
        let is_relayed = is_on_shard && self.application.starts_with(b"citus_internal");
        self.ip.as_ref().or(self.client_address.as_ref()?.as_ref().filter(|_| !is_relayed))
    }

    pub fn metadata(&self) -> Option<Jsonb<'_>> {
        self.metadata.as_ref().map(JsonbBuf::as_jsonb)
    }

    /// The setting's metadata with `own` merged over it; `None` if there is no `own`.
    pub fn metadata_under(&self, own: Option<Jsonb>) -> Option<JsonbBuf> {
        let objects = [self.metadata(), Some(own?)].into_iter().flatten();
        let Ok(merged) = jsonb::object(objects.flat_map(|object| object.root().members())) else {
            report!(
                ERRCODE_PROGRAM_LIMIT_EXCEEDED,
                "the entry's metadata is larger than jsonb can hold"
            )
            .hint("Put less into audit.metadata.")
            .raise()
        };
        Some(merged)
    }

    pub fn login_role(&self) -> &[u8] {
        self.roles.as_ref().map_or(&[], |roles| &roles.login_name)
    }

    pub fn outer_role(&self) -> &[u8] {
        self.roles.as_ref().map_or(&[], |roles| &roles.outer_name)
    }

    pub fn application(&self) -> Option<&[u8]> {
        present(&self.application)
    }

    /// If the policy wants it kept with this entry.
    #[inline]
    pub fn statement_for(&self, entry: &Entry) -> Option<Rc<[u8]>> {
        const LONGEST: usize = 2000;
        let is_wanted = match self.policy.as_ref()?.statements {
            Statements::Off => false,
            Statements::Anonymous => self.actor().is_none(),
            Statements::All => true,
        };
        (is_wanted && matches!(entry.op, Op::Insert | Op::Update | Op::Delete | Op::Truncate))
            .then_some(())?;
        let mut known = self.statement.borrow_mut();
        statement::with_text(|text| {
            let of = (session::statement_start(), text.as_ptr() as usize, text.len());
            known.take_if(|known| known.of != of);
            known
                .get_or_insert_with(|| Scrubbed {
                    of,
                    text: statement::without_literals(text, LONGEST).into(),
                })
                .text
                .clone()
        })
    }

    pub fn node(&self) -> Option<&[u8]> {
        present(&self.policy.as_ref()?.node)
    }
}

pub fn require_short(what: &str, value: &[u8], limit: usize) {
    if value.len() > limit {
        report!(ERRCODE_STRING_DATA_RIGHT_TRUNCATION, "{what} is too long: {} bytes", value.len())
            .detail(format!("The limit is {limit} bytes."))
            .hint("Use an identifier here, and put long text into the metadata.")
            .raise();
    }
}

/// Another program's setting, and the name that a fallback policy finds in it.
#[derive(Default)]
struct Claim {
    text: Vec<u8>,
    value: Vec<u8>,
}

impl Claim {
    fn refresh(&mut self, fallback: &Fallback) {
        if !settings::refresh_named(&fallback.setting, &mut self.text) {
            return;
        }
        let name = text::decode(fallback.setting.to_bytes());
        self.value.clear();
        if fallback.path.is_empty() || self.text.is_empty() {
            self.value.extend_from_slice(&self.text);
        } else {
            let Some(jsonb) = input::try_jsonb(&self.text) else {
                report!(ERRCODE_INVALID_PARAMETER_VALUE, "{name} is not JSON")
                    .detail("A fallback policy looks for the actor or the tenant inside it.")
                    .hint("Correct the setting, or set audit.actor and audit.tenant.")
                    .raise()
            };
            let found = fallback.path.iter().try_fold(jsonb.root(), |json, key| json.get(key));
            if let Some(found) = found.filter(|found| *found != Item::Null) {
                print::plain(&mut self.value, found, Numbers::AsStored);
            }
        }
        require_short(&format!("the name in {name}"), &self.value, LONGEST_NAME);
    }
}

fn require_local(setting: &CStr) {
    if !settings::is_local(setting) {
        let name = text::decode(setting.to_bytes());
        report!(
            ERRCODE_INVALID_PARAMETER_VALUE,
            "{name} was set for the session, not for the transaction"
        )
        .detail(
            "The strict_context policy refuses that: behind a \
             pooler it would blame the wrong user.",
        )
        .hint(format!("RESET {name}, and use SET LOCAL or audit.set_context()."))
        .raise();
    }
}

/// Until the transaction ends. NULL changes nothing.
pub fn set(setting: Setting, value: Option<Value>) {
    let Some(value) = value.map(|value| value.output(&Type::of(value.type_oid()))) else { return };
    let (mut context, own) = (Context::default(), &SETTINGS[setting as usize]);
    context.texts[setting as usize] = value.into();
    context.parse(setting);
    own.set_local(value);
    // Citus passes only the statement on to its workers.
    if citus::is_installed() {
        let (name, value) = (own.name.to_string_lossy(), text::quote_literal(&text::decode(value)));
        spi::run(&format!("SET LOCAL {name} = {value}"));
    }
}

//! `serve`.

use crate::network;
use crate::render::output::{self, PLAIN};
use crate::render::values;
use crate::serve::{self, App, Pool, Tokens};
use crate::session::{Session, Verdict};
use anyhow::{Result, ensure};
use axum::serve::ListenerExt;
use jiff::SignedDuration;
use serde_json::json;

#[derive(clap::Args)]
#[command(after_help = "The bearer token is AUDIT_SPINE_TOKEN, or else a new one is printed.
AUDIT_SPINE_TENANT_TOKENS='{\"acme\": \"TOKEN\"}' adds tokens that see one tenant each.
AUDIT_SPINE_REVERT_TOKENS='{\"dana\": \"TOKEN\"}' adds tokens with which those people may revert.")]
pub struct Serve {
    /// The address and port to listen on
    #[arg(long, default_value = "127.0.0.1:8080", value_name = "ADDR")]
    listen: String,
    /// Bind the token to one tenant
    #[arg(long, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    tenant: Option<String>,
    /// A view or table with the columns actor and name
    #[arg(long, value_name = "VIEW")]
    actor_names: Option<String>,
    /// How long a query may run
    #[arg(long, default_value = "10s", value_parser = values::age, value_name = "AGE")]
    timeout: SignedDuration,
    #[command(flatten)]
    places: crate::log::Places,
    #[command(flatten)]
    people: serve::People,
}

impl Serve {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let timeout = self.timeout.unsigned_abs();
        ensure!(
            (1..=i32::MAX as u128).contains(&timeout.as_millis()),
            "--timeout must be between 1ms and 24d"
        );
        let (tokens, made) = Tokens::from_environment(self.tenant)?;
        let database = self.places.connect(session)?;
        let pool = Pool::new(database.as_ref().map(|_| session.dbname.clone()), timeout);
        let report = super::report::Report::reporter(session.dbname.clone(), self.places.clone());
        let app = App::new(
            database,
            pool,
            self.places,
            tokens,
            self.actor_names.as_deref(),
            self.people,
            report,
        )?;
        network::runtime()?.block_on(async {
            let listener = network::listen(&self.listen).await?;
            let address = listener.local_addr()?;
            if !address.ip().is_loopback() {
                output::tell(
                    "warning: tokens and entries travel unencrypted; put a TLS proxy in front",
                );
            }
            let fragment = made.map(|token| format!("#token={token}")).unwrap_or_default();
            let url = format!("http://{address}/{fragment}");
            session.output.either(
                &json!({ "kind": "serving", "url": url }),
                &[(PLAIN, &format!("Serving at {url}"))],
            )?;
            session.output.flush()?;
            let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
            axum::serve(
                listener,
                serve::router(app).into_make_service_with_connect_info::<std::net::SocketAddr>(),
            )
            .await?;
            Ok(Verdict::Fine)
        })
    }
}

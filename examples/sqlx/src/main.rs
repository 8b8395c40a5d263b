//! Sets the audit context for each request, with sqlx and axum.

use std::{env, error::Error};

use axum::Router;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::routing::post;
use sqlx::{PgPool, PgTransaction};
use tokio::net::TcpListener;

struct AuditContext<'a> {
    actor: Option<&'a str>,
    request_id: Option<&'a str>,
}

impl AuditContext<'_> {
    /// Write through the transaction that this returns: a query on the pool has no context.
    async fn begin(&self, pool: &PgPool) -> sqlx::Result<PgTransaction<'static>> {
        let mut tx = pool.begin().await?;
        sqlx::query("SELECT audit.set_context(actor => $1, request_id => left($2, 200))")
            .bind(self.actor)
            .bind(self.request_id)
            .persistent(false) // For a pooler that cannot track prepared statements.
            .execute(&mut *tx)
            .await?;
        Ok(tx)
    }
}

async fn publish(pool: &PgPool, context: &AuditContext<'_>, title: &str) -> sqlx::Result<()> {
    let mut tx = context.begin(pool).await?;
    let id: i64 = sqlx::query_scalar("INSERT INTO posts (title) VALUES ($1) RETURNING id")
        .bind(title)
        .persistent(false)
        .fetch_one(&mut *tx)
        .await?;
    sqlx::query("SELECT audit.record_event('post.published', 'post', $1)")
        .bind(id.to_string())
        .persistent(false)
        .execute(&mut *tx)
        .await?;
    tx.commit().await
}

async fn create_post(State(pool): State<PgPool>, headers: HeaderMap, title: String) -> StatusCode {
    let header = |name| headers.get(name).and_then(|value| value.to_str().ok());
    // X-User stands in for your authentication.
    let context = AuditContext { actor: header("x-user"), request_id: header("x-request-id") };
    match publish(&pool, &context, &title).await {
        Ok(()) => StatusCode::CREATED,
        Err(error) => {
            eprintln!("{error}");
            StatusCode::INTERNAL_SERVER_ERROR
        }
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let pool = PgPool::connect(&env::var("DATABASE_URL")?).await?;
    let port = env::var("PORT").map_or(Ok(8000), |port| port.parse())?;
    let listener = TcpListener::bind(("127.0.0.1", port)).await?;
    let app = Router::new().route("/posts", post(create_post)).with_state(pool);
    Ok(axum::serve(listener, app).await?)
}

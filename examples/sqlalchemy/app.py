"""Sets the audit context for each request, with SQLAlchemy and Flask."""

import os

from flask import Flask, has_request_context, request
from sqlalchemy import Connection, create_engine, event, func, make_url, select
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

app = Flask(__name__)
engine = create_engine(
    make_url(os.environ["DATABASE_URL"]).set(drivername="postgresql+psycopg"),
    # For a pooler that cannot track prepared statements.
    connect_args={"prepare_threshold": None},
)


@event.listens_for(engine, "begin")
def set_audit_context(connection: Connection) -> None:
    """Runs for each transaction, so a request may commit as often as it likes."""
    if has_request_context():
        connection.exec_driver_sql(
            "SELECT audit.set_context(actor => %s, request_id => %s)",
            # X-User stands in for your authentication.
            (request.headers.get("X-User"), request.headers.get("X-Request-Id")),
        )


class Base(DeclarativeBase):
    pass


class Post(Base):
    __tablename__ = "posts"

    id: Mapped[int] = mapped_column(primary_key=True)
    title: Mapped[str]


@app.post("/posts")
def create_post() -> tuple[str, int]:
    with Session(engine) as session, session.begin():
        post = Post(title=request.get_data(as_text=True))
        session.add(post)
        session.flush()
        session.execute(select(func.audit.record_event("post.published", "post", str(post.id))))
    return "", 201

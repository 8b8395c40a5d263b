"""Names the actor of each request, with SQLAlchemy and Flask."""

import os
from typing import Any
from urllib.parse import quote

from flask import Flask, has_request_context, request
from sqlalchemy import create_engine, event, func, make_url, select
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

app = Flask(__name__)
engine = create_engine(
    make_url(os.environ["DATABASE_URL"]).set(drivername="postgresql+psycopg"),
    # For a pooler that cannot track prepared statements.
    connect_args={"prepare_threshold": None},
)


@event.listens_for(engine, "before_cursor_execute", retval=True, named=True)
def add_audit_comment(statement: str, parameters: Any, context: Any, **_: Any) -> tuple[str, Any]:
    if not has_request_context():
        return statement, parameters
    # X-User stands in for your authentication. An empty value means nobody.
    actor, request_id = (
        quote(request.headers.get(header, "")[:200].replace("\0", ""), safe="")
        for header in ["X-User", "X-Request-Id"]
    )
    comment = f"/*audit_actor='{actor}',audit_request_id='{request_id}'*/ "
    if parameters or not (context and context.no_parameters):  # The driver looks for placeholders.
        comment = comment.replace("%", "%%")
    return comment + statement, parameters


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

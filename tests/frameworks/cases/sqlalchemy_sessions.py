"""Usage: sqlalchemy_sessions.py glue|plain. Works in the SQLAlchemy example, and prints results."""

import sys

from app import Post, add_audit_comment, app, engine
from sqlalchemy import event, insert, text
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

if sys.argv[1] == "plain":
    event.remove(engine, "before_cursor_execute", add_audit_comment)

with Session(engine) as session:
    with app.test_request_context(headers={"X-User": "a b"}):
        session.add(Post(title="committed"))
        session.commit()

        session.add(Post(title="rolled back"))
        session.flush()
        session.rollback()

        session.add(Post(title="before a rescue"))
        try:
            with session.begin_nested():
                session.add(Post(title=""))
        except IntegrityError as error:
            print(error.orig.sqlstate)
        session.commit()

        # The server refuses this after any query.
        session.execute(text("SET TRANSACTION ISOLATION LEVEL SERIALIZABLE"))
        session.add(Post(title="serializable"))
        session.commit()

        with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            print(connection.scalar(insert(Post).values(title="autocommit").returning(Post.id)))
            connection.execution_options(no_parameters=True)
            connection.exec_driver_sql("INSERT INTO posts (title) VALUES ('100%')")
    session.add(Post(title="no request"))
    session.commit()

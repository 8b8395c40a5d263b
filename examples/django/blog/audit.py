"""Names the actor in a comment on each statement, on every database. This is the file to copy."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from copy import copy
from typing import Any
from urllib.parse import quote

from asgiref.sync import iscoroutinefunction
from django.contrib.auth import get_user
from django.contrib.sessions.backends.signed_cookies import SessionStore
from django.core.signals import request_started
from django.db import connections
from django.db.backends.postgresql.psycopg_any import sql  # type: ignore[import-untyped]
from django.db.backends.signals import connection_created
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.decorators import sync_and_async_middleware
from django.utils.functional import empty

_context: ContextVar[dict[str, Any]] = ContextVar("audit_context")
_LOGS_NOTHING = re.compile(r"[\s(]*(SELECT(?!.*\baudit\.)|SAVEPOINT|RELEASE|ROLLBACK|SET)\b", re.S)


@contextmanager
def audit_context(**values: Any) -> Iterator[None]:
    """Adds to the context, for a block or a function."""
    if unknown := values.keys() - {"actor", "tenant", "request_id", "ip", "reason", "metadata"}:
        raise TypeError(f"the audit context has no {unknown.pop()!r}")
    _watch_connections()
    token = _context.set(_context.get({}) | values)
    try:
        yield
    finally:
        _context.reset(token)


@sync_and_async_middleware
def middleware(get_response: Callable[[HttpRequest], Any]) -> Callable[[HttpRequest], Any]:
    def context(request: HttpRequest) -> AbstractContextManager[None]:
        # The client chooses this header, and a value that the log refuses would fail the write.
        request_id = request.headers.get("X-Request-Id", "")[:200].replace("\0", "")
        # Not yet its user: REST Framework authenticates only in the view.
        return audit_context(actor=request, request_id=request_id)

    def respond(request: HttpRequest) -> Any:
        with context(request):
            return get_response(request)

    async def respond_async(request: HttpRequest) -> Any:
        with context(request):
            return await get_response(request)

    return respond_async if iscoroutinefunction(get_response) else respond


def _username(request: Any, statement: object) -> str | None:
    user = getattr(request, "user", None)
    is_unknown = getattr(user, "_wrapped", None) is empty  # The application has not asked yet.
    if is_unknown and hasattr(request, "session"):
        if _LOGS_NOTHING.match(str(statement)):
            return None
        if not hasattr(request, "_audit_user"):
            # Asking the real session would add `Vary: Cookie` to the reply, and could end it.
            stand_in = copy(request)
            stand_in.session = SessionStore()
            stand_in.session.update(dict(copy(request.session).items()))
            request._audit_user = get_user(stand_in)
        user = request._audit_user
    return None if user is None else str(user.get_username())


def _add_comment(execute: Callable[..., Any], statement: Any, params: Any, *rest: Any) -> Any:
    values = dict(_context.get({}))
    if isinstance(values.get("actor"), HttpRequest):
        with audit_context(actor=None):  # Finding the user can run statements too.
            values["actor"] = _username(values["actor"], statement)
    if isinstance(values.get("metadata"), dict):
        values["metadata"] = json.dumps(values["metadata"], default=str)
    pairs = [f"audit_{k}='{quote(str(v), '')}'" for k, v in values.items() if v not in (None, "")]
    if pairs:
        # Between semicolons, it holds for each statement in the string.
        comment = f"\n;/*{','.join(pairs)}*/;"
        if params is not None:
            comment = comment.replace("%", "%%")
        if isinstance(statement, sql.Composable):
            statement += sql.SQL(comment)
        else:
            statement += comment.encode() if isinstance(statement, bytes) else comment
    return execute(statement, params, *rest)


@receiver([connection_created, request_started])
def _watch_connections(**_: Any) -> None:
    for connection in connections.all(initialized_only=True):
        if connection.vendor == "postgresql" and _add_comment not in connection.execute_wrappers:
            # At the front, since an open `execute_wrapper` block ends by removing the last one.
            connection.execute_wrappers.insert(0, _add_comment)

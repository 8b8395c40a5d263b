"""Sets the audit context for each request. This is the file to copy."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.http import HttpRequest, HttpResponse


@contextmanager
def audit_context(actor: str | None, request_id: str | None = None) -> Iterator[None]:
    """A transaction with a context. Under autocommit, the context would end before the write."""
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT audit.set_context(actor => %s, request_id => %s)", [actor, request_id]
            )
        yield


class AuditMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # An anonymous user's name is empty, which means nobody.
        with audit_context(request.user.get_username(), request.headers.get("X-Request-Id")):
            response = self.get_response(request)
            # By now Django has turned a view's exception into a response.
            if response.status_code >= 500:
                transaction.set_rollback(True)
            return response

"""Usage: django_requests.py glue|plain OTHER_DATABASE

Sends requests to awkward views in the Django example, and prints the replies as JSON.
"""
# ruff: noqa: E402

import asyncio
import json
import sys
from contextlib import nullcontext, suppress

import django
from blog import settings as example
from django.conf import settings

GLUE = sys.argv[1] == "glue"
default = example.DATABASES["default"]
settings.configure(
    **{name: value for name, value in vars(example).items() if name.isupper()}
    | {
        "ROOT_URLCONF": __name__,
        "ALLOWED_HOSTS": ["testserver"],
        "MIDDLEWARE": [each for each in example.MIDDLEWARE if GLUE or "audit" not in each],
        "DATABASES": {
            "default": default,
            "other": default | {"NAME": sys.argv[2], "OPTIONS": {"server_side_binding": True}},
            "lite": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"},
        },
    }
)
django.setup()  # Before any model is imported.

from blog import urls
from blog.models import Post
from django.contrib import auth
from django.contrib.auth.models import User
from django.db import DatabaseError, connection, connections, transaction
from django.http import JsonResponse
from django.test import AsyncClient, Client
from django.urls import path
from psycopg.sql import SQL, Literal
from rest_framework.authtoken.models import Token

urlpatterns = list(urls.urlpatterns)
VIEWS = []


def audit_context(**values):
    if not GLUE:
        return nullcontext()
    from blog.audit import audit_context

    return audit_context(**values)


def view(work):
    def respond(request):
        return JsonResponse(work(request), safe=False, status=201)

    VIEWS.append(work.__name__)
    urlpatterns.append(path(work.__name__, respond))


def write(title):
    return Post.objects.create(title=title).pk


@view
def rescued(request):
    kept = write("before a rescue")
    with suppress(DatabaseError):
        write("")
    return kept


@view
def rolled_back(request):
    with transaction.atomic():
        write("rolled back")
        transaction.set_rollback(True)


@view
def savepoint(request):
    with transaction.atomic():
        with suppress(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SELECT 1 / 0")
        return write("after a savepoint")


@view
def crash(request):
    write("before a crash")
    raise RuntimeError


@view
def on_commit(request):
    order = []
    with transaction.atomic():
        transaction.on_commit(lambda: order.append(write("on commit")))
    return [*order, connection.in_atomic_block]


@view
def nested(request):
    with suppress(DatabaseError), audit_context(actor="billing"):
        with audit_context(tenant=7, reason="100% */ 'é'", ip="192.0.2.1", metadata={"n": [1]}):
            write("nested")
        write("")
    return write("after nesting")


@view
def raw(request):
    insert = "INSERT INTO posts (title) VALUES "
    with connection.cursor() as cursor:
        cursor.execute(f"{insert} ('5%'); -- no parameters")
        cursor.execute(f"{insert} ('6%%')", [])
        cursor.execute(f"{insert} (%(title)s)", {"title": "named"})
        cursor.execute(SQL(insert + "({})").format(Literal("composed")))
        cursor.execute(f"{insert} ('bytes')".encode())
        cursor.executemany(f"{insert} (%s)", [["many"]])
        cursor.execute(f"{insert} ('first of two'); {insert} ('second of two')")
        return cursor.rowcount


@view
def other_databases(request):
    with connections["lite"].cursor() as cursor:
        cursor.execute("SELECT %s", [Post.objects.using("other").create(title="other").pk])
        return cursor.fetchall()


@view
def reads(request):
    with connection.chunked_cursor() as on_server:
        on_server.execute("SELECT count(*) FROM posts")
        return on_server.fetchall()


def log_in(request):
    auth.login(request, User.objects.get(username="bob"))
    return JsonResponse(write("logged in"), safe=False)


async def write_async(request):
    with audit_context(reason="async"):
        post = await Post.objects.acreate(title="async")
    return JsonResponse(post.pk, safe=False)


urlpatterns += [path("log_in", log_in), path("async", write_async)]
replies = []


def keep(response):
    cookies = {name: bool(cookie.value) for name, cookie in response.cookies.items()}
    replies.append([response.status_code, dict(response.headers), cookies, response.text])


alice, bob = (User.objects.create(username=name) for name in ["alice", "bob"])
token = Token.objects.create(user=alice)
client = Client(raise_request_exception=False)
for key, title in [(token.key, "by token"), (token.key, ""), ("wrong", "refused")]:
    keep(client.post("/posts", title, "text/plain", headers={"Authorization": f"Token {key}"}))
keep(client.post("/log_in"))
for name in VIEWS:
    keep(client.post(f"/{name}"))

async_client = AsyncClient()
async_client.cookies = client.cookies
keep(asyncio.run(async_client.post("/async")))

connections.settings["default"]["ATOMIC_REQUESTS"] = True
for name in ["rescued", "crash"]:
    keep(client.post(f"/{name}"))

# The session no longer counts, but only a view that asks for the user ends it.
User.objects.filter(pk=bob.pk).update(password="changed")
keep(client.post("/savepoint"))
write("no request")
print(json.dumps(replies))

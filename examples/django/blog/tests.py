from threading import Thread

from django.contrib.auth.models import User
from django.db import connection
from django.test import Client, TestCase, TransactionTestCase
from rest_framework.authtoken.models import Token

from .audit import audit_context
from .jobs import trim_titles
from .models import Post


def last_entry(post: Post) -> object:
    return Client().get(f"/posts/{post.pk}/history").json()[-1]


class RequestTest(TestCase):
    fixtures = ["posts"]

    def publish(self, **headers: str) -> Post:
        self.client.post("/posts", "Vase", content_type="text/plain", headers=headers)
        return Post.objects.get(title="Vase")

    def test_a_token_names_its_user(self) -> None:
        token = Token.objects.create(user=User.objects.create(username="alice"))
        post = self.publish(Authorization=f"Token {token.key}")
        self.assertEqual(last_entry(post), ["INSERT", "alice"])

    def test_a_session_names_its_user(self) -> None:
        self.client.force_login(User.objects.create(username="bob"))
        self.assertEqual(last_entry(self.publish()), ["INSERT", "bob"])

    def test_a_stranger_is_nobody(self) -> None:
        self.assertEqual(last_entry(self.publish()), ["INSERT", None])


class JobTest(TransactionTestCase):
    """These commit. Django then empties the tables, but not the log."""

    def test_a_job_names_itself(self) -> None:
        def work() -> None:
            trim_titles()
            connection.close()

        post = Post.objects.create(title=" Vase ")
        worker = Thread(target=work)
        worker.start()
        worker.join()
        self.assertEqual(last_entry(post), ["UPDATE", "job:trim_titles"])

    def test_a_misspelled_key_is_refused(self) -> None:
        with self.assertRaisesMessage(TypeError, "user"), audit_context(user="alice"):
            pass

    def test_a_nested_context_ends_with_its_block(self) -> None:
        with audit_context(actor="alice"):
            trim_titles()
            post = Post.objects.create(title="Vase")
        self.assertEqual(last_entry(post), ["INSERT", "alice"])

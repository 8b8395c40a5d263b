from django.db import connection
from django.test import TestCase, TransactionTestCase

from .audit import audit_context
from .models import Post


def last_entry(post_id: int) -> tuple[str, str | None]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT op, actor FROM audit.history('posts', %s)", [post_id])
        op, actor = cursor.fetchall()[-1]
    return op, actor


class RequestTest(TestCase):
    def test_a_post_names_its_author(self) -> None:
        self.client.post("/posts", "Vase", content_type="text/plain", headers={"X-User": "alice"})
        self.assertEqual(last_entry(Post.objects.get().pk), ("INSERT", "alice"))


class JobTest(TransactionTestCase):
    """These commit. Django then empties the tables, but not the log."""

    def test_a_job_names_itself(self) -> None:
        with audit_context("system:import"):
            post = Post.objects.create(title="Vase")
        self.assertEqual(last_entry(post.pk), ("INSERT", "system:import"))

    def test_the_context_ends_with_its_block(self) -> None:
        with audit_context("system:import"):
            post = Post.objects.create(title="Vaze")
        Post.objects.update(title="Vase")
        self.assertEqual(last_entry(post.pk), ("UPDATE", None))

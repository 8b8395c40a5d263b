"""What a queue's worker would call. With Celery, `@shared_task` goes above `@audit_context`."""

from django.db.models.functions import Trim

from .audit import audit_context
from .models import Post


@audit_context(actor="job:trim_titles")
def trim_titles() -> None:
    Post.objects.update(title=Trim("title"))

from django.db import connection, transaction
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from .models import Post


@api_view(["POST"])
def create_post(request: Request) -> Response:
    with transaction.atomic(), connection.cursor() as cursor:
        post = Post.objects.create(title=request.body.decode())
        cursor.execute("SELECT audit.record_event('post.published', 'post', %s)", [str(post.pk)])
    return Response({"id": post.pk}, status=201)


@api_view(["GET"])
def post_history(request: Request, pk: int) -> Response:
    """Open to all here. In an application, say who may read it."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT op, actor FROM audit.history(%s, %s)", ["posts", pk])
        return Response(cursor.fetchall())

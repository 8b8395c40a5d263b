from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.views.decorators.http import require_POST

from .models import Post


@require_POST
def create_post(request: HttpRequest) -> HttpResponse:
    post = Post.objects.create(title=request.body.decode())
    with connection.cursor() as cursor:
        cursor.execute("SELECT audit.record_event('post.published', 'post', %s)", [str(post.pk)])
    return HttpResponse(status=201)


urlpatterns = [path("posts", create_post)]

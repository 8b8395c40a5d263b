from django.urls import path

from . import views

urlpatterns = [
    path("posts", views.create_post),
    path("posts/<int:pk>/history", views.post_history),
]

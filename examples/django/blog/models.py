from django.db import models


class Post(models.Model):
    title: "models.TextField[str, str]" = models.TextField()

    class Meta:
        db_table = "posts"
        constraints = [models.CheckConstraint(condition=~models.Q(title=""), name="has_title")]

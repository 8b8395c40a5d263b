from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0001_audit")]

    operations = [
        migrations.CreateModel(
            name="Post",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("title", models.TextField()),
            ],
            options={
                "db_table": "posts",
                "constraints": [
                    models.CheckConstraint(condition=~models.Q(title=""), name="has_title")
                ],
            },
        )
    ]

from auditlog.registry import auditlog
from django.contrib.postgres.fields import ArrayField
from django.db import models
from simple_history.models import HistoricalRecords


class Customer(models.Model):
    name = models.TextField()
    nickname = models.CharField(max_length=20, null=True)
    password = models.TextField(null=True)
    card = models.TextField(null=True)
    diagnosis = models.TextField(null=True, db_column="dx")
    profile = models.JSONField(null=True)
    history = HistoricalRecords()

    def __str__(self):
        return f"{self.name} ({self.diagnosis})"

    def get_additional_data(self):
        return {"shop": "north", "login": {"password": self.password}}


class Tag(models.Model):
    code = models.SlugField(primary_key=True)

    def __str__(self):
        return f"Tag {self.code}"


class LineItem(models.Model):
    """One field of each common type."""

    customer = models.ForeignKey(Customer, models.CASCADE, null=True)
    tags = models.ManyToManyField(Tag)
    title = models.TextField(null=True)
    state = models.CharField(max_length=10, default="new", choices={"new": "New", "paid": "Paid"})
    quantity = models.IntegerField(default=1)
    big = models.BigIntegerField(null=True)
    price = models.DecimalField(max_digits=20, decimal_places=2, null=True)
    weight = models.FloatField(null=True)
    gift = models.BooleanField(null=True)
    day = models.DateField(null=True)
    hour = models.TimeField(null=True)
    moment = models.DateTimeField(null=True)
    wait = models.DurationField(null=True)
    code = models.UUIDField(null=True)
    address = models.GenericIPAddressField(null=True)
    picture = models.BinaryField(null=True)
    manual = models.FileField(null=True)
    extras = models.JSONField(null=True)
    sizes = ArrayField(models.IntegerField(null=True), null=True)
    words = ArrayField(models.TextField(null=True), null=True)
    history = HistoricalRecords()


class Invoice(models.Model):
    """Neither its table nor its columns have the names that Django would choose."""

    number = models.UUIDField(primary_key=True, db_column="invoice_no")
    payer = models.ForeignKey(Customer, models.CASCADE, db_column="paid_by")
    total = models.IntegerField(db_column="total_cents")

    class Meta:
        db_table = "bills"


class Coupon(models.Model):
    """Logged with the whole record beside the changes."""

    owner = models.ForeignKey(Customer, models.CASCADE)
    label = models.TextField(null=True)
    amount = models.DecimalField(max_digits=6, decimal_places=2)
    expires = models.DateTimeField()
    uses = models.IntegerField(default=0)
    api_key = models.TextField()
    card = models.TextField()


auditlog.register(Customer, mask_fields=["card"])
auditlog.register(Tag)
auditlog.register(LineItem, m2m_fields=["tags"])
auditlog.register(Invoice)
auditlog.register(Coupon, mask_fields=["card"], serialize_data=True)

"""The writes. Every value that must stay hidden has SECRET in it."""

from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from uuid import UUID

from auditlog.cid import correlation_id
from auditlog.context import set_actor
from auditlog.signals import accessed
from django.contrib.auth.models import User

from .models import Coupon, Customer, Invoice, LineItem, Tag

INDIA = timezone(timedelta(hours=5, minutes=30))
FIRST = {
    "title": 'Vase, "Roman"\n\\ é 😀',
    "big": 2**63 - 1,
    "price": Decimal("123456789012345678.9"),
    "weight": 1.0,
    "gift": True,
    "day": date(2020, 2, 29),
    "hour": time(7, 8, 9, 120000),
    "moment": datetime(2020, 5, 6, 7, 8, 9, 120000, INDIA),
    "wait": timedelta(days=2, hours=3, microseconds=500000),
    "code": UUID(int=0xABC),
    "address": "2001:db8::1",
    "picture": "é'a".encode(),  # django-auditlog fails on bytes that are not UTF-8.
    "manual": "manuals/vase.pdf",
    "extras": {"b": [1, 2.5, None, True], "a": "None"},
    "sizes": [1, None, 3],
    "words": ["it's", 'a "b"', "None", None],
}
SECOND = {
    "title": "12",
    "big": -1,
    "price": Decimal("5"),
    "weight": 1e-07,
    "gift": False,
    "day": date(1999, 12, 31),
    "hour": time(0, 0),
    "moment": datetime(2021, 1, 1, tzinfo=timezone.utc),
    "wait": timedelta(seconds=-90),
    "code": UUID(int=0xDEF),
    "address": "192.0.2.7",
    "picture": b"plain",
    "manual": "",
    "extras": "text",
    "sizes": [],
    "words": [""],
}


def change(record, **values):
    """As a later request would, which reads the record afresh."""
    record = type(record).objects.get(pk=record.pk)
    for name, value in values.items():
        setattr(record, name, value)
    record.save()


def delete(record):
    type(record).objects.get(pk=record.pk).delete()


def customers():
    ann = Customer.objects.create(
        name="Ann",
        password="SECRET-password-1",
        card="4111-1111-1111-1111-SECRET",
        diagnosis="SECRET-diagnosis-1",
        profile={"theme": "dark", "auth": {"password": "SECRET-nested-1"}},
    )
    change(ann, password="SECRET-password-2", card="5500-0000-0000-0004-SECRET")
    change(ann, diagnosis="SECRET-diagnosis-2", profile={"auth": {"password": "SECRET-nested-2"}})
    for nickname in ["Annie", "None", "Nan", None, "", "null"]:
        change(ann, nickname=nickname)
    accessed.send(Customer, instance=Customer.objects.get(pk=ann.pk))
    return ann, Customer.objects.create(name="None")


def line_items(ann, bob):
    item = LineItem.objects.create(customer=ann, **FIRST)
    change(item, customer=bob, state="paid", quantity=0, **SECOND)
    tags = [Tag.objects.create(code=code) for code in ["red", "007"]]
    item.tags.add(*tags)
    item.tags.remove(tags[0])
    item.tags.clear()
    change(item, customer=None, **dict.fromkeys(FIRST.keys() - {"manual"}))
    change(item, **FIRST)
    delete(item)
    delete(LineItem.objects.create())


def invoices_and_coupons(ann, bob):
    invoice = Invoice.objects.create(number=UUID(int=1), payer=ann, total=100)
    change(invoice, payer=bob, total=250)
    delete(invoice)
    coupon = Coupon.objects.create(
        owner=ann,
        label="None",
        amount=Decimal("2.5"),
        expires=FIRST["moment"],
        api_key="SECRET-key-1",
        card="3400-0000-0000-009-SECRET",
    )
    change(coupon, label="Spring", uses=1, api_key="SECRET-key-2")
    change(coupon, label=None)
    delete(coupon)


def write():
    alice = User.objects.create(username="alice", email="alice@example.com")
    correlation_id.set("request-1")
    with set_actor(alice, remote_addr="192.0.2.1"):
        ann, bob = customers()
    correlation_id.set(None)
    line_items(ann, bob)
    invoices_and_coupons(ann, bob)
    delete(ann)

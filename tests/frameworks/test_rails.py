"""The Rails example as a web server, with its glue and without."""

import json
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path

import pytest

from frameworks.helpers import pgbouncer
from frameworks.rails_app import GLUE, new_shop
from support import Database
from support.programs import HOST
from support.waiting import PATIENCE, wait_until

TRIALS = Path(__file__).with_name("rails_trials.rb")
ROUTES = """
Rails.application.config.consider_all_requests_local = false
Rails.application.routes.append do
  TrialsController.action_methods.each { post "trials/#{_1}", controller: :trials, action: _1 }
end
"""
NO_GLUE = """
module AuditSpine
  def self.with(**) = yield
  def self.set(**) = nil
end
"""
TRIAL_STATUS = {
    "rollback": 200,
    "savepoint": 200,
    "rescued": 200,
    "handled": 403,
    "crash": 500,
    "nested": 200,
    "isolated": 200,
    "without_models": 200,
    "prepared": 200,
    "job": 202,
}
ROWS = [
    "SELECT id, email FROM customers ORDER BY id",
    "SELECT id, customer_id, number, total, receipt_sent FROM orders ORDER BY id",
    "SELECT id, code FROM coupons ORDER BY id",
]


def start(server, folder, glue):
    with new_shop(server, folder) as shop:
        shop.write("app/controllers/trials_controller.rb", TRIALS.read_text())
        shop.write("config/initializers/trials.rb", ROUTES)
        if not glue:
            shop.write(GLUE, NO_GLUE)
            next(shop.folder.glob("db/migrate/*_audit_shop.rb")).unlink()
        shop.rails("db:create", "db:migrate", SKIP_TEST_DATABASE="1")
        with shop.served() as shop.port:
            shop.replies = play(shop)
            shop.final_rows = [shop.rows(query) for query in ROWS]
            yield shop


@pytest.fixture(scope="module")
def shop(server, tmp_path_factory):
    yield from start(server, tmp_path_factory.mktemp("glue"), glue=True)


@pytest.fixture(scope="module")
def plain(server, tmp_path_factory):
    yield from start(server, tmp_path_factory.mktemp("plain"), glue=False)


def send(shop, line, user="alice", headers=None, **params):
    headers = {"Content-Type": "application/json"} | (headers or {})
    connection = HTTPConnection(HOST, shop.port, timeout=PATIENCE)
    try:
        connection.request(
            *line.split(), json.dumps(params), headers | ({"X-User": user} if user else {})
        )
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def wait_for_receipts(shop):
    wait_until(lambda: not shop.rows("SELECT FROM orders WHERE NOT receipt_sent"))


def play(shop):
    """The replies to the same requests, by name."""
    order = {"number": "A1", "total": 20}
    replies = {"order": send(shop, "POST /orders", email="ann@example.com", **order)}
    wait_for_receipts(shop)
    replies["taken"] = send(shop, "POST /orders", "bob", email="bo@example.com", **order)
    replies["preview"] = send(shop, "PATCH /orders/1", "bob", total=500, preview=True)
    replies["discount"] = send(shop, "PATCH /orders/1", "carol", total=200)
    replies["anonymous"] = send(shop, "PATCH /orders/1", None, total=30)
    replies |= {name: send(shop, f"POST /trials/{name}") for name in TRIAL_STATUS}
    wait_until(lambda: shop.rows("SELECT FROM coupons WHERE code LIKE '%try 2'"))
    return replies


def test_the_glue_changes_no_reply_and_no_row(shop, plain):
    assert shop.replies == plain.replies
    assert shop.final_rows == plain.final_rows

    statuses = {name: status for name, (status, _) in shop.replies.items()}
    orders = {"order": 201, "taken": 409, "preview": 200, "discount": 200, "anonymous": 200}
    assert statuses == orders | TRIAL_STATUS
    customers, _, coupons = shop.final_rows
    assert (2, "bo@example.com") in customers
    codes = {code for _, code in coupons}
    assert {"alice before an error", "alice before a crash"} <= codes and "nobody" not in codes


def test_an_orders_history_names_the_user_the_job_and_the_nested_context(shop):
    _, history = send(shop, "GET /orders/1/history")
    assert [tuple(entry.values()) for entry in json.loads(history)] == [
        ("alice", None, "INSERT", "20"),
        ("alice", None, "UPDATE", None),
        ("carol", None, "UPDATE", "200"),
        ("system:pricing", "large order", "UPDATE", "190"),
        (None, None, "UPDATE", "30"),
    ]
    order, receipt, change, discount, _ = shop.rows(
        "SELECT request_id, host(ip) FROM audit.history('orders', 1)"
    )
    assert order == receipt != change == discount
    assert order[1] == HOST


def test_every_kind_of_write_has_its_actor(shop):
    entries = shop.rows("""
        SELECT coalesce(new_values, old_values) ->> 'code', coalesce(actor, 'anonymous')
        FROM audit.audit_log WHERE table_name = 'public.coupons' AND record_id IS NOT NULL
    """)
    assert {code for _, code in shop.final_rows[-1]} <= {code for code, _ in entries}
    assert [(code, actor) for code, actor in entries if code.split()[0] != actor] == []


def test_fifty_actors_share_one_prepared_statement(shop):
    (statement,) = json.loads(shop.replies["prepared"][1])
    assert statement.startswith('SELECT "coupons".*') and "audit_" not in statement


def test_awkward_text_arrives_as_it_was_given(shop):
    text = "d'arcy */ -- $1 \\ %20 + , = \"Zoë\" 😀\n/*audit_actor='eve'*/"
    fields = dict.fromkeys(["actor", "tenant", "request_id", "reason"], text)
    fields |= {"ip": "2001:db8::1", "metadata": {"a": text}}
    _, seq = send(shop, "POST /trials/every_field", **fields)
    logged = "SELECT actor, tenant, request_id, reason, host(ip), metadata FROM audit.audit_log"
    assert shop.rows(f"{logged} WHERE seq = %s", seq) == [tuple(fields.values())]


def test_no_forwarded_address_fails_a_request(shop):
    for given, logged in {
        "203.0.113.9": "203.0.113.9",
        "fe80::1%eth0": "fe80::1",
        "[2001:db8::2]": "2001:db8::2",
        "nonsense": HOST,
    }.items():
        status, seq = send(shop, "POST /trials/every_field", headers={"X-Forwarded-For": given})
        assert status == 200
        assert shop.rows("SELECT host(ip) FROM audit.audit_log WHERE seq = %s", seq) == [(logged,)]


def test_outside_a_request_and_through_a_pooler(shop, tmp_path):
    script = """
        AuditSpine.set(actor: "eve") rescue puts $!.message
        job = TrialsController::CouponJob.new("anonymous on a schedule")
        job.executions = 1
        ActiveJob::Base.execute(job.serialize.except("audit_spine"))
        AuditSpine.with(actor: Order.find(1)) { TrialsController::Coupon.create!(code: "1 by id") }
        puts job.job_id
    """
    with pgbouncer(Database(shop.server, name=shop.name), shop.role, tmp_path, size=1) as port:
        output = shop.rails("runner", script, PGHOST=HOST, PGPORT=str(port))
    refusal, job = output.splitlines()
    assert "use AuditSpine.with" in refusal
    newest = "SELECT actor, request_id FROM audit.audit_log ORDER BY seq DESC LIMIT 2"
    assert shop.rows(newest) == [("1", None), (None, job)]


def test_concurrent_requests_and_their_jobs_keep_their_own_context(shop):
    users = {f"N{n}": f"user {n}" if n % 4 else None for n in range(40)}

    def order(number):
        params = {"email": number, "number": number, "total": 1}
        return send(shop, "POST /orders", users[number], {"X-Request-Id": number}, **params)[0]

    with ThreadPoolExecutor(3) as clients:
        assert set(clients.map(order, users)) == {201}
    wait_for_receipts(shop)
    logged = shop.rows("""
        SELECT number, op, actor, request_id FROM orders, audit.history('orders', orders.id)
        WHERE number LIKE 'N%'
    """)
    assert sorted(logged) == sorted(
        (number, op, user, number) for number, user in users.items() for op in ["INSERT", "UPDATE"]
    )

"""The files in examples/deploy, as systemd and Prometheus read them."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from cli.running import running, schedule
from support.programs import find_program

DEPLOY = Path(__file__).parents[2] / "examples/deploy"
RULES = DEPLOY / "alerts.yml"
LAST_SUCCESS = "audit_spine_job_last_success_timestamp_seconds"
# By alert: a series, a value that is well, and one that is not.
CASES = {
    "Down": ('up{job="audit-spine"}', "1+0", "0+0"),
    "DatabaseUnreachable": ("audit_spine_up", "1+0", "0+0"),
    "VerificationFailed": ('audit_spine_job_ok{exported_job="verify"}', "1+0", "0+0"),
    "JobFailing": ('audit_spine_job_ok{exported_job="archive"}', "1+0", "0+0"),
    "JobOverdue": (f'{LAST_SUCCESS}{{exported_job="archive"}}', "1+300", "1+0"),
    "TableProblem": ("audit_spine_table_problems", "0+0", "1+0"),
    "SealingBehind": ("audit_spine_sealing_lag_seconds", "10+0", "0+300"),
    "Blocked": ("audit_spine_oldest_blocker_seconds", "10+0", "0+300"),
    "ConsumerBehind": ('audit_spine_consumer_lag_seconds{consumer="a"}', "10+0", "0+300"),
    "ErasurePending": ('audit_spine_archive_pending_erasures{location="a"}', "0+0", "1+0"),
}


def check(*arguments, text=""):
    done = subprocess.run(arguments, input=text, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def promtool():
    return find_program("promtool", "prometheus", "setup-deploy-tools")


def test_the_unit_is_valid_and_hardened(program, tmp_path):
    analyze = shutil.which("systemd-analyze") or pytest.skip("needs systemd-analyze")
    if int(check(analyze, "--version").split()[1]) < 250:
        pytest.skip("needs systemd 250, to judge a unit that is not installed")
    unit = tmp_path / "audit-spine.service"
    text = (DEPLOY / unit.name).read_text()
    unit.write_text(text.replace("ExecStart=audit-spine", f"ExecStart={program}"))
    assert unit.name not in check(analyze, "verify", "--man=no", "--recursive-errors=no", unit)
    check(analyze, "security", "--offline=true", "--threshold=20", unit)


def test_the_settings_are_those_of_run(offline):
    text = offline.run("run", "--help").out
    settings = re.findall(r"^(#?)(\w+)=(.*)", (DEPLOY / "audit-spine.env").read_text(), re.M)
    assert {name for _, name, _ in settings} >= set(re.findall(r"env: (\w+_EVERY)", text))
    for is_comment, name, value in settings:
        assert f"[env: {name}" in text
        if is_comment and "STREAMS" not in name:
            assert re.search(rf"{name}=?\]\s+\[default: {value}\]", text), name


def test_each_alert_fires_for_its_cause_alone(promtool, tmp_path):
    assert re.findall(r"alert: AuditSpine(\w+)", RULES.read_text()) == list(CASES)

    def case(unwell, firing, holds=0):
        values = {name: bad if key == unwell else good for key, (name, good, bad) in CASES.items()}
        values["audit_spine_holds"] = f"{holds}+0"
        return {
            "interval": "5m",
            "input_series": [{"series": k, "values": f"{v}x300"} for k, v in values.items()],
            "promql_expr_test": [
                {
                    "expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
                    "eval_time": "25h",
                    "exp_samples": [
                        {"labels": f'{{alertname="AuditSpine{name}"}}', "value": 1}
                        for name in firing
                    ],
                }
            ],
        }

    tests = [case(None, []), case("ErasurePending", [], holds=1), *(case(n, [n]) for n in CASES)]
    file = tmp_path / "test.yml"
    suite = {"rule_files": [str(RULES)], "evaluation_interval": "5m", "tests": tests}
    file.write_text(json.dumps(suite))
    check(promtool, "check", "rules", RULES)
    check(promtool, "test", "rules", file)


@pytest.fixture
def served(log, webhook):
    log.keygen()
    jobs = ["--key=key", "--archive=archive", f"--stream=feed={webhook.url}", *schedule()]
    with running(log, *jobs) as runner:
        runner.until(lambda: all(map(runner.acts, ["checkpoint", "archive", "verify", "stream"])))
        return runner.get("/metrics")[1]


def test_the_rules_name_only_what_is_served(served):
    rules = RULES.read_text()
    names = set(re.findall(r"^audit_spine_\w+", served, re.M))
    assert set(re.findall(r"audit_spine_\w+", rules)) <= names
    jobs = {
        job for each in re.findall(r'exported_job[=!~]+"(.*?)"', rules) for job in each.split("|")
    }
    assert jobs <= set(re.findall(r'\{job="(.*?)"\}', served))


def test_prometheus_accepts_the_metrics(promtool, served):
    assert check(promtool, "check", "metrics", text=served) == ""

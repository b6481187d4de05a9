"""The scrape configuration and every alert, judged by Prometheus's own promtool."""

import json
import re
import shutil
import subprocess

import pytest

from railcst_cli.wiring import SERVICES
from tests.support.data import ROOT

# For each alert: the series, its value when all is well and when not, and the minutes it waits.
ALERTS = {
    "ServiceDown": ('up{job="railcst",instance="relay:8461"}', 1, 0, 2),
    "DatabaseDown": ("railcst_database_up", 1, 0, 1),
    "DatabaseReadOnly": ("railcst_database_writable", 1, 0, 1),
    "LogForked": ("railcst_log_forked", 0, 1, 0),
    "InboundLagging": ("railcst_inbound_lag_messages", 0, 1, 5),
    "BrokerLost": ('railcst_broker_connected{service="relay"}', 1, 0, 5),
    "Lagging": ('railcst_lag_events{service="intake"}', 0, 1, 10),
    "RelayLagging": ("railcst_relay_lag_events", 0, 1, 10),
    "MessageParked": ('railcst_parked_messages{service="intake"}', 0, 1, 1),
    "LogUnsigned": ("railcst_unsigned_events", 0, 1, 10),
    "MailUnsent": ("railcst_unsent_mails", 0, 1, 30),
    "MailRefused": ("railcst_mail_refused", 0, 1, 1),
    "WebhookFailing": ("railcst_failing_webhooks", 0, 1, 60),
    "CaseOverdue": ("railcst_overdue_cases", 0, 1, 1),
}
BEGINS, ENDS = 70, 140


@pytest.fixture(scope="module")
def promtool(tmp_path_factory):
    """conda-forge's Prometheus lacks it. Debian's is only unpacked, so that no server starts."""
    if not (path := shutil.which("promtool")):
        if not shutil.which("apt-get"):
            pytest.skip("promtool is not installed")
        folder = tmp_path_factory.mktemp("prometheus")
        subprocess.run(["apt-get", "download", "-qq", "prometheus"], cwd=folder, check=True)
        subprocess.run(["dpkg-deb", "--extract", *folder.glob("*.deb"), folder], check=True)
        path = folder / "usr/bin/promtool"
        if not path.exists():  # From Debian 13, it has a package of its own.
            subprocess.run(["apt-get", "download", "-qq", "promtool"], cwd=folder, check=True)
            subprocess.run(["dpkg-deb", "--extract", *folder.glob("promtool*"), folder], check=True)

    def run(*arguments):
        done = subprocess.run([path, *arguments], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def test_every_service_is_scraped_and_every_alert_is_tested():
    targets = re.findall(r"- (\w+):8461", (ROOT / "deploy/prometheus.yml").read_text())
    assert sorted(targets) == sorted(SERVICES)
    alerts = re.findall(r"alert: Railcst(\w+)", (ROOT / "deploy/alerts.yml").read_text())
    assert sorted(alerts) == sorted(ALERTS)


def outage(alert):
    """One series goes wrong for a while, and all others stay well."""
    series = []
    for name, (metric, well, wrong, _) in ALERTS.items():
        during = wrong if name == alert else well
        values = [well] * BEGINS + [during] * (ENDS - BEGINS) + [well]
        series.append({"series": metric, "values": " ".join(map(str, values))})
    fires = BEGINS + ALERTS[alert][3]
    firing = [{"labels": f'{{alertname="Railcst{alert}"}}', "value": 1}]
    checks = [
        {
            "expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
            "eval_time": f"{minute}m",
            "exp_samples": expected,
        }
        for minute, expected in ((fires - 1, []), (fires, firing), (ENDS, []))
    ]
    return {"interval": "1m", "input_series": series, "promql_expr_test": checks}


@pytest.mark.slow
def test_each_alert_fires_alone_after_its_wait_and_then_ends(promtool, tmp_path):
    checked = promtool("check", "config", ROOT / "deploy/prometheus.yml")
    assert f"{len(ALERTS)} rules found" in checked
    shutil.copy(ROOT / "deploy/alerts.yml", tmp_path)
    tests = {"rule_files": ["alerts.yml"], "tests": [outage(alert) for alert in ALERTS]}
    (tmp_path / "tests.yml").write_text(json.dumps(tests))
    assert "SUCCESS" in promtool("test", "rules", tmp_path / "tests.yml")

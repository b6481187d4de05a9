"""From an administrator's form to a second edition, with a real provider and a real mail server."""

import asyncio
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from railcst_cli.embedded.server import free_port
from railcst_notifier.mail.sender import keep_sending
from railcst_notifier.mail.writer import MailWriter
from tests.support.mail_server import text_of
from tests.support.processes import started
from tests.support.stack import eventually, in_background

PROVIDER = Path(__file__).parent / "provider"


@pytest.fixture
async def context(new_context, smtp):
    if not shutil.which("npm"):
        pytest.skip("the OpenID provider needs Node.js and npm")
    if not (PROVIDER / "node_modules").exists():
        subprocess.run(
            ["npm", "install", "--no-package-lock", "--no-audit", "--no-fund"],
            cwd=PROVIDER,
            check=True,
        )
    port, issuer_port = free_port(), free_port()
    callback = f"http://127.0.0.1:{port}/sign-in/callback"
    with started(PROVIDER / "server.js", issuer_port, callback, program=["node"]) as provider:
        while (line := await asyncio.to_thread(provider.stdout.readline)) != "ready\n":
            assert line, provider.stderr.read()
        client = {"oidc_client_id": "railcst", "oidc_client_secret": "s3cret+/"}
        context = await new_context(
            port=port, oidc_issuer=f"http://127.0.0.1:{issuer_port}", **client, **smtp.settings
        )
        async with in_background(MailWriter(context).run(), keep_sending(context)):
            yield context


@pytest.mark.slow
async def test_a_correction_is_approved_and_two_people_publish_it(site, visit, browser, smtp):
    async def by_mail(address, subject):
        """Follows the link in their mail, and signs in on the way."""
        (mail,) = await eventually(lambda: [m for m in smtp.to(address) if subject in m["Subject"]])
        person = await browser()
        await person.open(re.search(r"http://\S+", text_of(mail))[0])
        await person.follow("Sign in through your institution")
        await person.fill({"Address": address})
        await person.follow("Continue")
        return person

    administrator = await visit("administrator")
    await administrator.follow("People")
    for name, role, state in (
        ("QP desk", "authority", "QP"),
        ("First desk", "agency", ""),
        ("Second desk", "agency", ""),
    ):
        address = f"{name.split()[0].lower()}@example.org"
        await administrator.fill(
            {"Name": name, "E-mail address": address, "Role": role, "State": state}
        )
        await administrator.follow("Add the person")
    await site.load_example(2026)
    await site.do(
        "agency", "/rules", approve_publication=True, approve_corrections=True, reason="Four eyes"
    )

    officer = await by_mail("qp@example.org", "opened")
    await officer.sees("level crossing users", "the mail server took it")
    await officer.follow("Figures", "Upload a file")
    await officer.fill({"Files": ("r.csv", "state,year,level_crossing_users_killed\nQP,2024,0\n")})
    await officer.follow("Check the files")
    await officer.sees("once it is approved", "deterioration → acceptable")
    await officer.follow("Confirm and submit")
    await officer.sees("waits for approval by the agency")
    await officer.follow("Your tokens", "Issue a token")
    await officer.sees("rcst_")

    first = await by_mail("first@example.org", "To approve: submission")
    await first.sees("QP desk", "deterioration → acceptable")
    await first.follow("Approve", "Results", "Editions", "2026", "Publish edition 2")
    await first.fill({"Reason": "QP corrected", "as provisional": True})
    await first.follow("Publish", "Confirm")
    await first.sees("waits for approval by another person")
    assert (await site.get("/assessments/2026"))["edition"] == 1

    second = await by_mail("second@example.org", "To approve: assessment publication")
    await second.follow("Approve")
    await second.sees("published 2026, edition 2")
    await eventually(lambda: [m for m in smtp.to("qp@example.org") if "withdrawn" in m["Subject"]])

    stranger = await browser()
    await stranger.open("/sign-in/provider")
    await stranger.fill({"Address": "stranger@example.org"})
    await stranger.follow("Continue")
    await stranger.sees("You are not listed here")

"""A webhook's role, which is stored as data, decides which notices it gets."""

from importlib.resources import files

from railcst_notifier.webhook_queue import claim

OWNERS = {
    "desk (agency)": "agency",
    "x (agency) (consumer)": "consumer",
    "x (consumer) (authority of QM)": "authority",
    "no role": "consumer",
}
OLD_ROW = "INSERT INTO webhooks (id, owner, url, secret, position) VALUES ($1, $1, '', '', 0)"


async def roles(connection):
    return dict(await connection.fetch("SELECT owner, role FROM webhooks"))


async def test_an_upgrade_gives_each_webhook_its_role(context):
    migration = files("railcst.eventlog") / "migrations/014_webhook_roles.sql"
    async with context.log.pool.acquire() as connection:
        await connection.execute(
            "DROP FUNCTION fill_role, role_in CASCADE; ALTER TABLE webhooks DROP role"
        )
        await connection.executemany(OLD_ROW, [(each,) for each in OWNERS])
        await connection.execute(migration.read_text())
        assert await roles(connection) == OWNERS


async def test_so_does_a_restore_of_an_earlier_release_s_backup(context):
    await context.log.pool.copy_records_to_table(
        "webhooks",
        columns=("id", "owner", "url", "secret", "position"),
        records=[(each, each, "", "", 0) for each in OWNERS],
    )
    assert await roles(context.log.pool) == OWNERS


async def test_a_private_notice_goes_by_the_role_and_not_by_the_owner_s_name(office):
    await office.load_example()
    notices = (await office.get("/notifications"))["notifications"]
    assert notices and (await office.get("/notifications", "consumer"))["notifications"] == []
    await office.log.pool.executemany(
        """INSERT INTO webhooks (id, role, owner, url, secret, position)
           VALUES ($1, $1, $2, '', '', 0)""",
        [("agency", "x (consumer)"), ("consumer", "x (agency)")],
    )
    due = await claim(office.log.pool, office.clock(), 60)
    assert [(each.webhook, each.position) for each in due] == [("agency", notices[0]["position"])]

"""Each fault returns what it did, once it has struck."""

import asyncio
import re
import signal
from contextlib import suppress

from aiokafka import AIOKafkaProducer

from railcst.eventlog import UNAVAILABLE
from railcst.events import KINDS
from railcst.events.subscriptions import all_topics, subscribers_of
from railcst.messaging.kafka import client_options, ensure_topics
from tests.support.stack import eventually

BUSY = ("intake", "indicators", "assessment")


async def _spring(cluster, trap, name):
    """The id of the process in which the trap went off."""
    (cluster.folder / f"{trap}.{name}").touch()
    (sprung,) = await eventually(lambda: list(cluster.folder.glob("sprung.*")), 120)
    sprung.unlink()
    return int(sprung.suffix[1:])


async def kill_a_replica(cluster, chance):
    (replica := chance.choice(cluster.replicas)).process.kill()
    return f"SIGKILL of one {replica.name}"


async def kill_both_replicas(cluster, chance):
    for replica in cluster.of(name := chance.choice(cluster.replicas).name):
        replica.process.kill()
    return f"SIGKILL of each {name}"


async def kill_between_commit_and_acknowledgement(cluster, chance):
    await _spring(
        cluster, "die", name := chance.choice([*BUSY, "targets", "enforcement", "notifier"])
    )
    return f"SIGKILL of {name} between commit and acknowledgement"


async def kill_the_relay_after_sending(cluster, chance):
    await _spring(cluster, "die", "relay")
    return "SIGKILL of the relay before its cursor moved"


async def kill_the_portal_before_it_answers(cluster, chance):
    await _spring(cluster, "die", "portal")
    return "SIGKILL of the portal between commit and answer"


async def restart_the_broker_empty(cluster, chance):
    cluster.broker.stop()
    await asyncio.sleep(chance.uniform(0, 2))
    await cluster.broker.start()
    return "the broker restarted empty"


async def kill_postgres(cluster, chance):
    cluster.database.stop(signal.SIGKILL)
    await asyncio.sleep(chance.uniform(0, 2))
    await cluster.database.start()
    return "SIGKILL of PostgreSQL"


async def _cut(cluster, condition):
    query = f"""SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
                WHERE application_name = 'railcst' AND pid <> pg_backend_pid() AND {condition}"""
    try:
        return await cluster.context.log.pool.fetchval(query)
    except UNAVAILABLE:
        return 0


async def cut_every_connection(cluster, chance):
    return f"{await eventually(lambda: _cut(cluster, 'true'))} database connections cut"


async def cut_the_listeners(cluster, chance):
    listening = "(query = 'SELECT 1' OR query LIKE 'LISTEN%')"
    return f"{await eventually(lambda: _cut(cluster, listening))} listening connections cut"


async def rebalance_inside_a_handler(cluster, chance):
    stalled = await _spring(cluster, "stall", name := chance.choice(BUSY))
    for replica in cluster.of(name):
        if replica.process.pid != stalled:
            replica.process.terminate()
    return f"one {name} left its group and came back while the other was in a handler"


async def send_garbage(cluster, chance):
    settings, topics = cluster.context.settings, ("inbound", "returns", "intake.requests")
    await ensure_topics(settings, topics)
    largest = 1_000_000 if settings.kafka_idempotent else 1_500_000  # Apache Kafka has a limit.
    async with AIOKafkaProducer(max_request_size=2**22, **client_options(settings)) as producer:
        for topic in topics:
            for size in (10, largest):
                await producer.send_and_wait(settings.topic(topic), chance.randbytes(size), b"QM")
    return "garbage and oversized messages"


async def _recent_events(cluster):
    with suppress(*UNAVAILABLE):
        log = cluster.context.log
        return await log.read(max(await log.head() - 100, 0), 100)


async def forge_inner_messages(cluster, chance):
    """Well-formed events with other figures, at positions that are taken, next or far ahead."""
    settings, events = cluster.context.settings, await eventually(lambda: _recent_events(cluster))
    inner = [each for each in events if subscribers_of(each.type)]
    await ensure_topics(settings, all_topics())
    async with AIOKafkaProducer(**client_options(settings)) as producer:
        for event in chance.choices(inner, k=20) if inner else ():
            forged = re.sub(rb'(":")(\d+")', rb"\g<1>9\2", event.body)
            position = chance.choice([event.position, events[-1].position + chance.randint(1, 30)])
            about = {"id": event.id, "type": event.type, "position": str(position)}
            headers = [(f"railcst-{name}", value.encode()) for name, value in about.items()]
            topic = settings.topic(KINDS[event.type].topic)
            await producer.send_and_wait(topic, forged, event.key.encode(), headers=headers)
    return "forged messages on the inner topics"


async def hang_a_webhook(cluster, chance):
    before = len(cluster.hanging.received)
    webhook = await cluster.users.subscribe(cluster.hanging.url)
    await eventually(lambda: len(cluster.hanging.received) > before, 120)
    await cluster.users.keep_at_most_three(webhook)
    return "a webhook endpoint hangs"


async def stop_the_mail_server(cluster, chance):
    async def is_refused():
        with suppress(*UNAVAILABLE):
            query = "SELECT true FROM mails WHERE sent IS NULL AND error <> ''"
            return await cluster.context.log.pool.fetchval(query)

    cluster.mail.stop()
    await eventually(is_refused, 120)
    cluster.mail.start()
    return "the mail server was down while a mail was due"


async def _restart(cluster, node, how):
    await asyncio.to_thread(node.stop, how)
    await node.start()
    await eventually(cluster.broker.is_in_sync, 180)


async def kill_a_leader(cluster, chance):
    await eventually(cluster.broker.is_in_sync, 180)
    partition = chance.choice(await cluster.broker.partitions())
    await _restart(cluster, cluster.broker.nodes[partition["leader"] - 1], signal.SIGKILL)
    return f"SIGKILL of the broker that leads a partition of {partition['topic']}"


async def kill_the_controller(cluster, chance):
    await _restart(cluster, await cluster.broker.controller(), signal.SIGKILL)
    return "SIGKILL of the active controller"


async def restart_the_brokers_in_turn(cluster, chance):
    for node in cluster.broker.nodes:
        await _restart(cluster, node, signal.SIGTERM)
    return "each broker restarted in turn"


async def fail_over(cluster, chance):
    await cluster.database.fail_over()
    await cluster.database.make_standby()
    return "SIGKILL of the primary, and a failover to its synchronous standby"


_OF_OURS = (
    kill_a_replica,
    kill_both_replicas,
    kill_between_commit_and_acknowledgement,
    kill_the_relay_after_sending,
    kill_the_portal_before_it_answers,
    cut_every_connection,
    cut_the_listeners,
    rebalance_inside_a_handler,
    send_garbage,
    forge_inner_messages,
    hang_a_webhook,
    stop_the_mail_server,
)
FAULTS = (*_OF_OURS, restart_the_broker_empty, kill_postgres)
# A broker takes long to come back, so the quick faults come several times for each of these.
KAFKA_FAULTS = (
    *_OF_OURS * 16,
    *[fail_over] * 5,
    *[kill_a_leader, kill_the_controller] * 2,
    restart_the_brokers_in_turn,
)

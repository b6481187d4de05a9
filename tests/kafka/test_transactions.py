from aiokafka import AIOKafkaProducer

from railcst.messaging.kafka import client_options
from tests.support.signing import message, messages_taken, registered_key
from tests.support.stack import eventually


async def test_an_open_transaction_shows_as_lag_and_an_aborted_one_is_never_taken(stack):
    key, settings = await registered_key(stack), stack.context.settings
    options = client_options(settings) | {"transactional_id": settings.topic("sender")}
    async with AIOKafkaProducer(**options) as producer:
        await producer.begin_transaction()
        await producer.send_and_wait(**message(stack, key, "aborted"))
        await eventually(lambda: stack.metric("inbound_lag_messages"), 20)
        await producer.abort_transaction()
        async with producer.transaction():
            await producer.send_and_wait(**message(stack, key, "committed"))
    assert await eventually(lambda: messages_taken(stack)) == ["committed"]

    async def has_no_lag():
        return not await stack.metric("inbound_lag_messages")

    await eventually(has_no_lag, 20)

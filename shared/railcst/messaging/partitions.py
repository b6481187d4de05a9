"""Watching a consumer's partitions, so that no record blocks one unseen."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, Final

from aiokafka import AIOKafkaConsumer, ConsumerRecord, TopicPartition
from aiokafka.errors import CorruptRecordException, KafkaError, UnsupportedCodecError

from railcst.settings import Settings

from .kafka import client_options

ISOLATION: Final = "read_committed"
"""A message of an aborted transaction was never sent."""


def partition_of(record: ConsumerRecord) -> TopicPartition:
    return TopicPartition(record.topic, record.partition)


async def fetched_with(consumer: Any, first: ConsumerRecord) -> list[ConsumerRecord]:
    """faststream's batch mode sleeps after an empty poll, so the batch is gathered here."""
    records = [first]
    # One at a time: an unreadable record would take with it those of other partitions.
    for partition in consumer.assignment():
        with suppress(Exception):
            more = await consumer.getmany(partition, timeout_ms=0, max_records=1000)
            records += more.get(partition, [])
    return records


async def _why_unreadable(settings: Settings, partition: TopicPartition, offset: int) -> str | None:
    probe = AIOKafkaConsumer(
        isolation_level=ISOLATION, auto_offset_reset="none", **client_options(settings)
    )
    async with probe:
        probe.assign([partition])
        probe.seek(partition, offset)
        try:
            await probe.getmany(timeout_ms=1000, max_records=1)
        except (UnsupportedCodecError, CorruptRecordException) as error:
            return repr(error)
        except KafkaError:
            return None
        except Exception as error:  # What a codec or the parser makes of damaged bytes.
            return repr(error)
    return None


class PartitionWatch:
    def __init__(self, settings: Settings, park: Callable[[str, str], Awaitable[None]]) -> None:
        """`park` takes the cause and the origin of a record that cannot be read."""
        self._settings, self._park = settings, park
        self._behind: dict[TopicPartition, int] = {}
        self.in_hand = 0
        """Records that are fetched, and not handled yet."""
        self.unread = 0

    @property
    def lag(self) -> int:
        return self.unread + self.in_hand

    async def check(self, consumer: Any) -> None:
        """Raises when the broker is gone, or has lost what we have read."""
        assigned = list(consumer.assignment())
        positions = await asyncio.gather(*map(consumer.position, assigned), return_exceptions=True)
        ends = await consumer.end_offsets(assigned) if assigned else {}
        behind, unread = {}, 0
        for partition, position in zip(assigned, positions, strict=True):
            if not isinstance(position, int) or partition not in consumer.assignment():
                continue
            # Not "less than read": Tansu counts a last batch as one message.
            if position and not ends[partition]:
                raise ConnectionError(f"the broker lost messages of {partition.topic}")
            # The end stops at an open transaction, and the high-water mark does not.
            unread += max(ends[partition], consumer.highwater(partition) or 0, position) - position
            if ends[partition] > position:
                behind[partition] = position
        stuck = behind.items() & self._behind.items()
        self._behind, self.unread = behind, unread
        for partition, offset in stuck if not self.in_hand else ():
            if cause := await _why_unreadable(self._settings, partition, offset):
                origin = f"{partition.topic}/{partition.partition}/{offset}"
                await self._park(f"the record cannot be read: {cause}", origin)
                consumer.seek(partition, offset + 1)
                self._behind[partition] = offset + 1  # The rest of its batch may be as bad.

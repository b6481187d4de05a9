"""Kafka: how the services hear of each other's events."""

from .decider_service import DecidingService
from .service import Context, Service

__all__ = ["Context", "DecidingService", "Service"]

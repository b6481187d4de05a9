"""Kafka: how the services hear of each other's events."""

from .deciding import DecidingService
from .service import Context, Service

__all__ = ["Context", "DecidingService", "Service"]

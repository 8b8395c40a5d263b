"""Real PostgreSQL servers for the tests and the benchmark."""

from .database import Connection, Database, refused
from .server import Server

__all__ = ["Connection", "Database", "Server", "refused"]

"""The settings that workers and the API share. Each is a `SOJOURN_*` variable."""

import os
from typing import Literal
from urllib.parse import urlsplit

from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class WorkerSettings(BaseSettings):
    """What `sojourn worker` reads."""

    model_config = SettingsConfigDict(
        env_prefix="SOJOURN_", env_ignore_empty=True, allow_inf_nan=False, frozen=True
    )

    redis_url: SecretStr | None = None
    workers: int = Field(default_factory=_usable_cores, ge=0, le=1024)
    lease_seconds: float = Field(10, ge=2, le=3600)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("redis_url")
    @classmethod
    def _names_redis(cls, url: SecretStr | None) -> SecretStr | None:
        if url and urlsplit(url.get_secret_value()).scheme not in ("redis", "rediss", "unix"):
            raise ValueError("must start with redis://, rediss:// or unix://")
        return url

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: str) -> str:
        return level.lower()

    @property
    def store_url(self) -> str:
        """The address of Redis, which the command line requires or supplies."""
        assert self.redis_url is not None
        return self.redis_url.get_secret_value()

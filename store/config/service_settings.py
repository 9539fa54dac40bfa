"""The `service` part of rosterd.yaml."""

import re
from datetime import time
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from planner.domain.fields import Names, Setting, Text, TimeOfDay


def _targets(urls: tuple[str, ...]) -> tuple[str, ...]:
    for url in urls:
        if not re.match(r"[A-Za-z0-9]+://|\$\{ROSTERD_\w+\}$", url):
            raise ValueError("give an Apprise URL, such as mailto://mail.example.org?from=roster@example.org")
    return urls


Targets = Annotated[Names, AfterValidator(_targets)]
"""Apprise URLs. `${ROSTERD_NAME}` is read from the environment, which keeps a password out of the settings."""

LEAST_RETENTION_DAYS = 90


def _long_enough(days: int) -> int:
    if days < LEAST_RETENTION_DAYS:
        raise ValueError(
            f"what is erased can no longer be corrected, so give at least {LEAST_RETENTION_DAYS} days "
            "(730 are two years), or leave the key out to keep everything"
        )
    return days


class NoticeSettings(Setting):
    """Where notices are sent."""

    scheduler: Targets = ()
    people: Targets = ()  # {email}, {phone} and {id} stand for the person's own


class WebSettings(Setting):
    """Where the web page is served."""

    enabled: bool = True
    host: Text = "127.0.0.1"
    port: int = Field(default=8470, ge=0, le=65_535)  # 0 takes any free one
    url: Text = ""  # the address that people use, behind a reverse proxy


class ServiceSettings(Setting):
    """How the service repairs, plans, publishes and backs up."""

    repairs: Literal["apply", "propose"] = "apply"
    swaps: Literal["apply", "approve"] = "apply"  # those that physicians agree on the page
    own_sick_calls: bool = False  # physicians may report their illness on the page
    repair_seconds: float = Field(default=3.5, gt=0, le=600)
    plan_seconds: float = Field(default=60, gt=0, le=86_400)
    solver_memory_mb: int = Field(default=4096, ge=512, le=1_048_576)
    inbox_quiet_seconds: float = Field(default=3, gt=0, le=600)
    nightly_at: TimeOfDay = time(3, 30)
    auto_plan: bool = True
    auto_publish: bool = False
    publish_days_before: int = Field(default=14, ge=0, le=400)
    backups_kept: int = Field(default=30, ge=1, le=10_000)
    retention_days: Annotated[int, Field(le=36_500), AfterValidator(_long_enough)] | None = None
    notices: NoticeSettings = NoticeSettings()
    web: WebSettings = WebSettings()

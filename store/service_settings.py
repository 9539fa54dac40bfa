"""The `service` part of rosterd.yaml."""

from typing import Literal

from pydantic import Field

from planner.fields import Setting


class ServiceSettings(Setting):
    repairs: Literal["apply", "propose"] = "apply"
    repair_seconds: float = Field(default=3.5, gt=0, le=600)
    plan_seconds: float = Field(default=60, gt=0, le=86_400)
    auto_publish: bool = False
    publish_days_before: int = Field(default=14, ge=0, le=400)

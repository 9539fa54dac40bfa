"""How many cores systemd's `CPUQuota=`, or a container, lets this process use."""

import math
from contextlib import suppress
from pathlib import Path


def cores_by_quota(root: Path = Path("/")) -> int | None:
    """The tightest quota of the process's control group and those above it, rounded up. None if there is none."""
    quotas, top = [], root / "sys/fs/cgroup"
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        own = top / next((line[3:] for line in lines if line.startswith("0::")), "").lstrip("/")
        for limit in (group / "cpu.max" for group in (own, *own.parents) if group.is_relative_to(top)):
            quota, _, period = limit.read_text().partition(" ") if limit.exists() else ("max", "", "")
            quotas += [] if quota == "max" else [math.ceil(int(quota) / int(period))]
    return min(quotas, default=None)

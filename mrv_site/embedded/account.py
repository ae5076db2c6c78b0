"""PostgreSQL refuses to run as root, so root runs it as an unprivileged account."""

import os
import pwd
import stat
from collections.abc import Iterable
from pathlib import Path
from typing import Any


class Account:
    """Whoever runs PostgreSQL: we ourselves, or for root the cluster's owner or `nobody`."""

    def __init__(self, cluster: Path, *, must_reach: Iterable[Path]) -> None:
        self.user: pwd.struct_passwd | None = None
        self.groups: set[int] = set()
        if os.geteuid() == 0:
            self.user = _owner(cluster) or pwd.getpwnam("nobody")
            for folder in must_reach:
                self._let_through(folder, self.user.pw_uid)

    @property
    def process_options(self) -> dict[str, Any]:
        if self.user is None:
            return {}
        return {"user": self.user.pw_uid, "group": self.user.pw_gid, "extra_groups": [*self.groups]}

    def give(self, folder: Path) -> None:
        if self.user is not None and folder.stat().st_uid != self.user.pw_uid:
            for path in (*folder.rglob("*"), folder):
                os.chown(path, self.user.pw_uid, self.user.pw_gid, follow_symlinks=False)

    def _let_through(self, folder: Path, uid: int) -> None:
        """Passes private folders such as /root through their group, so they stay shut to others."""
        for step in (folder, *folder.parents):
            status = step.stat()
            if status.st_uid != uid and not status.st_mode & stat.S_IXOTH:
                self.groups.add(status.st_gid)
                if not status.st_mode & stat.S_IXGRP:
                    step.chmod(status.st_mode | stat.S_IXGRP)


def _owner(cluster: Path) -> pwd.struct_passwd | None:
    try:
        uid = cluster.stat().st_uid
        return pwd.getpwuid(uid) if uid else None
    except (FileNotFoundError, KeyError):
        return None

"""The folder for compiled code. numba keeps it as pickles, so whoever can write there can run code as its reader."""

import grp
import logging
import os
import pwd
import stat
from functools import cache
from pathlib import Path

import platformdirs

ADMINISTRATOR = 0  # the user ID
OWNER_ONLY = 0o700

log = logging.getLogger(__name__)


def private_folder(name: str) -> Path | None:
    """Return a folder in the cache that no other user can write to or replace, or None if there is none.

    It lies within one that only its owner can enter, so the umask under which numba writes does not matter.
    """
    root = os.environ.get("SPATIALPGG_CACHE") or platformdirs.user_cache_dir("spatialpgg")
    users_folder = Path(os.path.realpath(root), f"user-{os.geteuid()}")
    folder = users_folder / name
    try:
        _create_for_owner_only(folder)
        exposed = _exposed_parent(users_folder)
        if exposed is None and not _is_private(users_folder, folder):
            exposed = users_folder
    except OSError:
        return None
    if exposed:
        _warn_once(exposed)
        return None
    return folder


def _create_for_owner_only(folder: Path) -> None:
    """Create a folder and its missing parents. Path.mkdir would leave the mode of the parents to the umask."""
    for each in [*reversed(folder.parents), folder]:
        if not each.is_dir():
            each.mkdir(OWNER_ONLY, exist_ok=True)


def _exposed_parent(folder: Path) -> Path | None:
    """Return the first folder above this one through which another user could put their own in its place."""
    for parent in reversed(folder.parents):
        status = parent.lstat()
        if status.st_uid not in (os.geteuid(), ADMINISTRATOR):
            return parent
        is_sticky = status.st_mode & stat.S_ISVTX  # as /tmp, where only an entry's owner may rename it
        if _others_have_permission(parent, stat.S_IWGRP, stat.S_IWOTH) and not is_sticky:
            return parent
        if not _others_have_permission(parent, stat.S_IXGRP, stat.S_IXOTH):
            break  # they cannot reach what is below
    return None


def _is_private(users_folder: Path, folder: Path) -> bool:
    """Whether others cannot enter the user's part of the cache, and have left nothing in this folder of it."""
    if users_folder.lstat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
        return False
    owners = {path.lstat().st_uid for path in [users_folder, folder, *folder.rglob("*")]}
    return owners == {os.geteuid()}


def _others_have_permission(folder: Path, group_bit: int, world_bit: int) -> bool:
    mode = folder.lstat().st_mode
    if mode & world_bit:
        return True
    return bool(mode & group_bit) and not _has_private_group(folder)


def _has_private_group(folder: Path) -> bool:
    """Whether the user is alone in the folder's group.

    Many Linux systems give each user a group of their own, and let that write to all their folders.
    """
    try:
        user = pwd.getpwuid(os.geteuid())
        group = grp.getgrgid(folder.lstat().st_gid)
    except KeyError:
        return False
    other_members = set(group.gr_mem) - {user.pw_name}
    if group.gr_name != user.pw_name or other_members:
        return False
    # With an access list, the group's bits stand for all whom it names. Only Linux can be asked for one.
    return hasattr(os, "listxattr") and "system.posix_acl_access" not in os.listxattr(folder)


@cache
def _warn_once(exposed: Path) -> None:
    log.warning(
        "compiled code is not kept, since other users could change %s; set SPATIALPGG_CACHE to a folder of your own",
        exposed,
    )

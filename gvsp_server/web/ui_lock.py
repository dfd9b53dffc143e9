"""/system/ui_lock: a password against accidents in the Web GUI. The page obeys it; the API does not."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from werkzeug.exceptions import BadRequest
from werkzeug.security import check_password_hash, generate_password_hash

from gvsp_server.web.bodies import query_value
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, STRING, record

ROUTES = Routes("system")
UI_LOCK = record(enabled=BOOLEAN)
_VERDICT = record(enabled=BOOLEAN, valid=BOOLEAN)
_MAX_HASH_LENGTH = 256
_DIGEST = "pbkdf2:sha256:100000"
"""What is sent may be a weak hash, or the password itself, so only a salted and slow digest of it is stored."""


@ROUTES.add("GET", "/system/ui_lock", response=UI_LOCK)
def get_ui_lock(call: Call) -> Any:
    """Says whether the Web GUI asks for a password before it changes anything."""
    return {"enabled": bool(call.system.folder.state.ui_lock)}


@ROUTES.add("POST", "/system/ui_lock", response=_VERDICT, query={"hash": STRING, "set": BOOLEAN})
def post_ui_lock(call: Call) -> Any:
    """Says whether this is the hash of the password, or with `set` saves it as that."""
    given, folder = query_value("hash", str, ""), call.system.folder
    if not 0 < len(given) <= _MAX_HASH_LENGTH:
        raise BadRequest(f"give the password's hash, of up to {_MAX_HASH_LENGTH} characters, as ?hash=")
    if query_value("set", bool, False):
        digest = generate_password_hash(given, _DIGEST)
        folder.update(lambda state: replace(state, ui_lock=digest))
        return {"enabled": True, "valid": True}
    return get_ui_lock(call) | {"valid": _matches(folder.state.ui_lock, given)}


@ROUTES.add("DELETE", "/system/ui_lock", response=_VERDICT)
def delete_ui_lock(call: Call) -> Any:
    """Removes the password, without asking for it."""
    call.system.folder.update(lambda state: replace(state, ui_lock=""))
    return get_ui_lock(call) | {"valid": False}


def _matches(digest: str, given: str) -> bool:
    with suppress(ValueError, TypeError, OverflowError):  # state.json has been edited
        return check_password_hash(digest, given)
    return False

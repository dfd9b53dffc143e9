import subprocess
from contextlib import contextmanager


@contextmanager
def dropping(nft, match):
    """Drops packets on the lab's switch, before any socket of the client can see them."""
    rules = (
        f"table netdev loss {{\nchain in {{\ntype filter hook ingress device cable2 priority 0\n{match} drop\n}}\n}}\n"
    )
    subprocess.run([nft, "-f", "-"], input=rules, text=True, check=True)
    try:
        yield
    finally:
        subprocess.run([nft, "delete", "table", "netdev", "loss"], check=True)

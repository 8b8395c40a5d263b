"""A throwaway PostgreSQL cluster on a private Unix socket."""

import atexit
import os
import pwd
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from .edition import IS_SQL

# Tests connect as the databases' owner. For the SQL edition that is no superuser, as on a hosted
# server.
OWNER = "postgres"
SUPERUSER = "provider" if IS_SQL else OWNER
PORT = 5432  # Only names the socket file: each server has a folder of its own.


def bin_dir(pg_config: str | None = None) -> Path:
    pg_config = pg_config or os.environ.get("PG_CONFIG", "pg_config")
    return Path(subprocess.check_output([pg_config, "--bindir"], text=True).strip())


class Server:
    """Made by `initdb`, or by whatever fills `data` when `initdb=False`."""

    def __init__(
        self,
        settings: dict[str, str] | None = None,
        pg_config: str | None = None,
        initdb: bool = True,
        initdb_args: tuple[str, ...] = (),
    ) -> None:
        self.bin = bin_dir(pg_config)
        self.folder = Path(tempfile.mkdtemp(prefix="audit_spine_"))
        self.data = self.folder / "data"
        self.log = self.folder / "server.log"
        self.port = PORT
        self.settings = {"fsync": "off", "max_prepared_transactions": "10"} | (settings or {})
        # PostgreSQL refuses to run as root.
        self._account = pwd.getpwnam("nobody") if os.geteuid() == 0 else None
        if self._account:
            os.chown(self.folder, self._account.pw_uid, self._account.pw_gid)
        if initdb:
            model = _new_cluster(pg_config, initdb_args)
            subprocess.run(["cp", "-a", model, self.data], check=True)

    @property
    def version(self) -> int:
        return int((self.data / "PG_VERSION").read_text())

    def run(
        self, program: str, *args: str | Path, stdin: str | None = None, check: bool = True
    ) -> subprocess.CompletedProcess[str]:
        """Run one of the server's programs, connected to this server, inside `folder`."""
        env = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
        env |= {"PGHOST": str(self.folder), "PGPORT": str(self.port), "PGUSER": SUPERUSER}
        done = subprocess.run(
            [self.bin / program, *args],
            input=stdin or "",
            capture_output=True,
            text=True,
            check=False,
            cwd=self.folder,
            env=env | {"HOME": str(self.folder), "PGCLIENTENCODING": "UTF8"},
            user=self._account.pw_uid if self._account else None,
            group=self._account.pw_gid if self._account else None,
            extra_groups=[] if self._account else None,
        )
        if check and done.returncode:
            raise RuntimeError(f"{program} failed:\n{done.stdout}{done.stderr}{self._log_tail()}")
        return done

    def start(self) -> "Server":
        own = {"listen_addresses": "", "unix_socket_directories": str(self.folder)}
        settings = own | {"port": str(self.port), "timezone": "UTC"} | self.settings
        with (self.data / "postgresql.conf").open("a") as conf:
            conf.writelines(f"{name} = '{value}'\n" for name, value in settings.items())
        # A program that stands in for `postgres`, as in scripts/valgrind.
        wrapper = os.environ.get("POSTGRES_WRAPPER")
        program = ["-p", wrapper] if wrapper else []
        self.run("pg_ctl", "start", "-w", "-D", self.data, "-l", self.log, *program)
        return self

    def stop(self, mode: str = "fast") -> None:
        if (self.data / "postmaster.pid").exists():
            self.run("pg_ctl", "stop", "-w", "-m", mode, "-D", self.data)

    def cap_memory(self, size: int, pid: int | None = None) -> None:
        """Limits the address space of one process, or else of each that starts from now on."""
        pid = pid or int((self.data / "postmaster.pid").read_text().split()[0])
        owner = self.data.stat()
        command = ["prlimit", f"--pid={pid}", f"--as={size}"]
        subprocess.run(command, check=True, user=owner.st_uid, group=owner.st_gid)

    def crashes(self) -> list[str]:
        """The log's lines about processes that died."""
        lines = self.log.read_text(errors="replace").splitlines() if self.log.exists() else []
        return [line for line in lines if "terminated by signal" in line or "PANIC:" in line]

    def destroy(self) -> None:
        self.stop("immediate")
        shutil.rmtree(self.folder)

    def _log_tail(self) -> str:
        return self.log.read_text(errors="replace")[-2000:] if self.log.exists() else ""


@cache
def _new_cluster(pg_config: str | None, initdb_args: tuple[str, ...]) -> Path:
    """To be copied, which is much faster than running `initdb` for each server."""
    model = Server(pg_config=pg_config, initdb=False)
    atexit.register(model.destroy)
    options = ["-U", SUPERUSER, "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"]
    model.run("initdb", "-D", model.data, *options, *initdb_args)
    if IS_SQL:
        roles = [f"{OWNER} LOGIN", "audit_admin", "audit_reader", "audit_tenant_reader"]
        script = "".join(f"CREATE ROLE {role}\n" for role in roles)
        script += f"GRANT audit_tenant_reader TO {OWNER}\n"  # For the viewer's tenant tokens.
        if model.version >= 15:
            script += f"GRANT SET ON PARAMETER session_replication_role TO {OWNER}\n"
        model.run("postgres", "--single", "-F", "-D", model.data, "postgres", stdin=script)
    return model.data

"""Start or stop a private Neo4j Community server on loopback, without Docker.

    python scripts/neo4j_server.py start [--version V] [--port N] [--heap 1g] [--encrypt]
    python scripts/neo4j_server.py stop
    python scripts/neo4j_server.py fetch
    python scripts/neo4j_server.py admin -- database import full ...

Maven fetches the server, which is under the GPL and no part of this project. The address and the
login are written to HOME/env. Data and password last from one start to the next.
"""

from __future__ import annotations

import argparse
import os
import re
import secrets
import shutil
import signal
import socket
import ssl
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

VERSION = "5.26.30"
START_SECONDS = 300
STOP_SECONDS = 60
CERTIFICATE = "certificates/public.crt"
POM = """<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>local</groupId><artifactId>neo4j-server</artifactId><version>1</version>
  <dependencies><dependency>
    <groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{version}</version>
  </dependency></dependencies>
</project>
"""
SETTINGS = """server.default_listen_address=127.0.0.1
server.bolt.enabled=true
server.bolt.listen_address=127.0.0.1:{port}
server.http.enabled=false
server.memory.pagecache.size={heap}
server.directories.import=import
dbms.usage_report.enabled=false
client.allow_telemetry=false
dbms.security.allow_csv_import_from_file_urls=false
db.tx_log.preallocate=false
db.tx_log.rotation.retention_policy=keep_none
"""
ENCRYPTION = """server.bolt.tls_level=REQUIRED
dbms.ssl.policy.bolt.enabled=true
dbms.ssl.policy.bolt.base_directory=certificates
dbms.ssl.policy.bolt.client_auth=NONE
"""
OPENS = [
    f"--add-opens=java.base/{name}=ALL-UNNAMED"
    for name in ("java.nio", "java.io", "java.lang", "sun.nio.ch")
]


class ServerError(Exception):
    """The server cannot be fetched, started or stopped."""


class MissingTool(ServerError):
    """Java, Maven or OpenSSL is not installed."""


def find_java(version: str) -> str:
    """A Java new enough for this Neo4j: from JAVA_HOME, the PATH or the system's folder."""
    needed = 17 if version.startswith("5.") else 21
    homes = [os.environ.get("JAVA_HOME"), None, *sorted(Path("/usr/lib/jvm").glob("*"))]
    for home in homes:
        if java := shutil.which("java", path=str(Path(home, "bin")) if home else None):
            banner = subprocess.run([java, "-version"], capture_output=True, text=True).stderr
            major = re.search(r'version "(\d+)', banner)
            if major and int(major[1]) >= needed:
                return java
    raise MissingTool(f"Neo4j {version} needs Java {needed} or later: install it or set JAVA_HOME.")


def fetch(home: Path, version: str) -> Path:
    """The folder of the server's jars, filled by Maven on first use."""
    jars = home / "lib" / version
    if jars.is_dir():
        return jars
    maven = shutil.which("mvn")
    if maven is None:
        raise MissingTool("Fetching Neo4j needs Maven: install it so that mvn is on the PATH.")
    print(f"Fetching Neo4j Community {version} with Maven...", file=sys.stderr)
    home.mkdir(parents=True, exist_ok=True, mode=0o700)
    partial = home / "lib" / "partial"
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    (home / "pom.xml").write_text(POM.format(version=version))
    command = [maven, "-B", "-q", "dependency:copy-dependencies", "-DincludeScope=runtime"]
    command += ["-Dmdep.prependGroupId=true", f"-DoutputDirectory={partial}"]
    done = subprocess.run(command, cwd=home, capture_output=True, text=True)
    if done.returncode:
        raise ServerError(f"Maven could not fetch Neo4j {version}:\n{done.stdout[-1500:]}")
    return partial.rename(jars)


def _java(home: Path, version: str, heap: str) -> list[str]:
    return [find_java(version), f"-Xmx{heap}", *OPENS, "-cp", str(fetch(home, version) / "*")]


def admin(home: Path, arguments: list[str], *, version: str = VERSION, heap: str = "1g") -> str:
    """Run neo4j-admin on a stopped server, and return what it printed."""
    home = home.resolve()
    if not (home / "conf" / "neo4j.conf").exists():
        _configure(home, 7687, heap)
    done = subprocess.run(
        [*_java(home, version, heap), "org.neo4j.cli.AdminTool", *arguments],
        env={**os.environ, "NEO4J_HOME": str(home), "NEO4J_CONF": str(home / "conf")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if done.returncode:
        raise ServerError(f"neo4j-admin failed:\n{done.stdout[-3000:]}")
    return done.stdout


def _configure(home: Path, port: int, heap: str, *, encrypt: bool = False) -> None:
    (home / "conf").mkdir(parents=True, exist_ok=True)
    settings = SETTINGS.format(port=port, heap=heap) + ENCRYPTION * encrypt
    (home / "conf" / "neo4j.conf").write_text(settings)
    if encrypt and not (home / CERTIFICATE).exists():
        _certify(home / CERTIFICATE)


def _certify(path: Path) -> None:
    """Sign a certificate for loopback with its own key."""
    openssl = shutil.which("openssl")
    if openssl is None:
        raise MissingTool("Making a certificate needs OpenSSL: install it.")
    path.parent.mkdir(exist_ok=True, mode=0o700)
    command = [openssl, "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "3650"]
    command += ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost"]
    command += ["-keyout", str(path.with_name("private.key")), "-out", str(path)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise ServerError(f"OpenSSL could not make a certificate:\n{done.stderr[-1500:]}")


def read_env(home: Path) -> dict[str, str]:
    """The address and login of the server last started here; empty if there was none."""
    path = home / "env"
    lines = path.read_text().splitlines() if path.exists() else []
    return dict(line.split("=", 1) for line in lines if "=" in line)


def _write_private(path: Path, text: str) -> None:
    path.touch(mode=0o600)
    path.write_text(text)


def running(home: Path) -> int | None:
    """The id of this home's server process. An id that the system has reused does not count."""
    try:
        pid = int((home / "pid").read_text())
    except (OSError, ValueError):
        return None
    if Path("/proc/self").exists():
        try:
            command = Path(f"/proc/{pid}/cmdline").read_bytes()
        except OSError:
            return None
    else:
        listing = ["ps", "-ww", "-o", "command=", "-p", str(pid)]
        command = subprocess.run(listing, capture_output=True).stdout
    return pid if os.fsencode(f"--home-dir={home.resolve()}") in command else None


def _free_port(wanted: int | None) -> int:
    """The port asked for; by default Neo4j's usual one, or any if that is taken."""
    for port in (7687, 0) if wanted is None else (wanted,):
        with socket.socket() as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
            return probe.getsockname()[1]
    raise ServerError(f"Port {wanted} is in use. Choose another with --port.")


def start(
    home: Path,
    *,
    version: str = VERSION,
    port: int | None = None,
    heap: str = "1g",
    encrypt: bool = False,
) -> dict[str, str]:
    """Start the server unless it runs already, wait until it answers, and return its login."""
    home = home.resolve()
    if running(home):
        return read_env(home)
    java = _java(home, version, heap)
    port = _free_port(port)
    _configure(home, port, heap, encrypt=encrypt)
    password = read_env(home).get("NEO4J_PASSWORD")
    if password is None and (home / "data" / "dbms" / "auth.ini").exists():
        raise ServerError(f"{home / 'env'} and its password are lost. Remove {home} to start anew.")
    password = password or secrets.token_hex(16)
    login = {
        "NEO4J_URI": f"bolt{'+ssc' * encrypt}://127.0.0.1:{port}",
        "NEO4J_USERNAME": "neo4j",
        "NEO4J_PASSWORD": password,
    }
    _write_private(home / "env", "".join(f"{name}={value}\n" for name, value in login.items()))
    if not (home / "data" / "dbms" / "auth.ini").exists():
        # In a file of arguments, since any user can list a command line.
        arguments = home / "arguments"
        _write_private(arguments, f"dbms set-initial-password {password}\n")
        try:
            admin(home, [f"@{arguments}"], version=version, heap=heap)
        finally:
            arguments.unlink()
    main = "CommunityEntryPoint" if version.startswith("5.") else "Neo4jCommunity"
    places = [f"--home-dir={home}", f"--config-dir={home / 'conf'}"]
    with (home / "server.log").open("w") as log:
        process = subprocess.Popen(
            [*java, f"org.neo4j.server.{main}", *places, "--console-mode"],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    (home / "pid").write_text(f"{process.pid}\n")
    try:
        _wait(process, home / "server.log", port, home / CERTIFICATE if encrypt else None)
    except BaseException:
        process.kill()
        (home / "pid").unlink()
        raise
    return login


def _wait(process: subprocess.Popen[bytes], log: Path, port: int, certificate: Path | None) -> None:
    deadline = time.monotonic() + START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        if "Started." in log.read_text(errors="replace") and _speaks_bolt(port, certificate):
            return
        time.sleep(0.25)
    raise ServerError(f"Neo4j did not start. {log} ends:\n{log.read_text()[-2000:]}")


def _speaks_bolt(port: int, certificate: Path | None) -> bool:
    """Whether the server agrees to version 5.0 of the protocol."""
    try:
        with ExitStack() as stack:
            connection = stack.enter_context(socket.create_connection(("127.0.0.1", port), 5))
            if certificate:
                wrap = ssl.create_default_context(cafile=certificate).wrap_socket
                connection = stack.enter_context(wrap(connection, server_hostname="127.0.0.1"))
            connection.sendall(bytes.fromhex("6060b017 00000005") + bytes(12))
            return connection.recv(4) == bytes.fromhex("00000005")
    except OSError:
        return False


def stop(home: Path) -> bool:
    """End this home's server by its process id. Returns whether one was running."""
    pid = running(home)
    for how in (signal.SIGTERM, signal.SIGKILL):
        if pid and running(home):
            os.kill(pid, how)
            deadline = time.monotonic() + STOP_SECONDS
            while running(home) and time.monotonic() < deadline:
                time.sleep(0.2)
    (home / "pid").unlink(missing_ok=True)
    return pid is not None


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=["start", "stop", "fetch", "admin"])
    parser.add_argument("arguments", nargs="*", help="for neo4j-admin, after --")
    parser.add_argument("--home", type=Path, default=Path(__file__).parents[1] / ".neo4j")
    parser.add_argument("--version", default=os.environ.get("NEO4J_VERSION") or VERSION)
    parser.add_argument("--port", type=int, help="default: 7687, or a free port if that is taken")
    parser.add_argument("--heap", default="1g", help="size of the heap, and of the page cache")
    parser.add_argument("--encrypt", action="store_true", help="with a self-signed certificate")
    options = parser.parse_intermixed_args()
    home, version = options.home, options.version
    try:
        if options.action == "start":
            login = start(
                home, version=version, port=options.port, heap=options.heap, encrypt=options.encrypt
            )
            print(f"Neo4j answers at {login['NEO4J_URI']}. Its login is in {home / 'env'}.")
        elif options.action == "stop":
            print("Neo4j stopped." if stop(home) else "Neo4j was not running.")
        elif options.action == "fetch":
            print(f"Neo4j is in {fetch(home.resolve(), version)}.")
        else:
            print(admin(home, options.arguments, version=version, heap=options.heap))
    except ServerError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()

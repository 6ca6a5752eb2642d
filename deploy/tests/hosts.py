"""Hosts on a bridge, and containers made of a network namespace, mounts and chroot.

All of it lives in the namespaces that deploy/check has made.
"""

import itertools
import os
import signal
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SCRATCH = Path(os.environ["SCRATCH"])
HOSTS = SCRATCH / "hosts"
LOGS = SCRATCH / "logs"
DEADLINE_SECONDS = 120

_numbers = itertools.count(2)


def run(*command, **options):
    """What the command prints. It must succeed."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def start(name, *command, **options):
    """It ends with the namespace of processes at the latest."""
    with (LOGS / name).open("a") as log:
        return subprocess.Popen(
            list(map(str, command)), stdout=log, stderr=log, start_new_session=True, **options
        )


def eventually(attempt, what, process=None):
    """The first result that is true. An attempt may fail meanwhile, but the process must not end."""
    deadline = time.monotonic() + DEADLINE_SECONDS
    while True:
        try:
            if result := attempt():
                return result
        except Exception as error:
            result = error
        assert process is None or process.poll() is None, f"it ended before {what}"
        assert time.monotonic() < deadline, f"waited in vain for {what}: {result}"
        time.sleep(0.2)


def make_bridge():
    assert os.getpid() == 1, "run these tests with deploy/check"
    LOGS.mkdir()
    HOSTS.write_text("127.0.0.1 localhost\n")
    run("mount", "--bind", HOSTS, "/etc/hosts")
    for folder in ("/run/netns", "/var/log/nginx", "/var/lib/nginx"):
        Path(folder).mkdir(exist_ok=True)
        run("mount", "-t", "tmpfs", "tmpfs", folder)
    run("ip", "link", "set", "lo", "up")
    run("ip", "link", "add", "bridge0", "type", "bridge")
    run("ip", "address", "add", "10.99.0.1/24", "dev", "bridge0")
    run("ip", "link", "set", "bridge0", "up")


class Host:
    """An address with these names, and ports of its own."""

    def __init__(self, *names):
        number = next(_numbers)
        self.name = names[0]
        self.address = f"10.99.0.{number}"
        self.enter = ["nsenter", f"--net=/run/netns/{self.name}"]
        run("ip", "netns", "add", self.name)
        run("ip", "link", "add", f"veth{number}", "type", "veth", "peer", "name", "eth0", "netns", self.name)
        run("ip", "link", "set", f"veth{number}", "master", "bridge0", "up")
        commands = f"address add {self.address}/24 dev eth0\nlink set eth0 up\nlink set lo up\n"
        run(*self.enter, "ip", "-batch", "-", input=commands)
        with HOSTS.open("a") as hosts:
            hosts.write(f"{self.address} {' '.join(names)}\n")


class Container:
    """The image's files, read-only, with `mounts` on top: each is (source, target, is_read_only)."""

    def __init__(self, host, image, user, mounts, environment=None):
        self.host = host
        self.image = image
        self.user = user
        self.environment = dict(each.split("=", 1) for each in image.config["Env"]) | (environment or {})
        self.root = SCRATCH / f"root-{next(_numbers)}"
        self.root.mkdir()
        given = [("/proc", "/proc", False), ("/dev/null", "/dev/null", False), (HOSTS, "/etc/hosts", True)]
        for source, target, is_read_only in [(image.root, "", True), *given, *mounts]:
            run("mount", "-o", "bind,ro" if is_read_only else "bind", source, f"{self.root}{target}")

    def _inside(self, command):
        variables = [f"{name}={value}" for name, value in self.environment.items()]
        chroot = ["chroot", f"--userspec={self.user}", "--groups=", self.root]
        enter = ["/bin/sh", "-c", 'cd "$0" && exec "$@"', self.image.config["WorkingDir"]]
        return [*self.host.enter, *chroot, "/bin/env", "-i", *variables, *enter, *command]

    def exec(self, *command, **options):
        return run(*self._inside(command), **options)

    def start(self, arguments):
        self.process = start(self.host.name, *self._inside([*self.image.config["Entrypoint"], *arguments]))
        return self

    def stop(self):
        """As an engine does: SIGTERM for the first process, and then the end of the others."""
        self.process.terminate()
        status = self.process.wait(DEADLINE_SECONDS)
        os.killpg(self.process.pid, signal.SIGKILL)
        return status


def new_folder(uid, gid, mode, in_memory=False):
    folder = SCRATCH / f"folder-{next(_numbers)}"
    folder.mkdir()
    if in_memory:
        run("mount", "-t", "tmpfs", "tmpfs", folder)
    os.chown(folder, uid, gid)
    folder.chmod(mode)
    return folder

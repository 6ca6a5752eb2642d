"""Runs the services of compose.yaml as Compose has resolved them. This machine's programs stand in for other images."""

import json
import shutil
from functools import partial
from pathlib import Path

from hosts import ROOT, SCRATCH, Container, Host, eventually, new_folder, run, start
from servers import certify, start_postgres


class Compose:
    def __init__(self, image, folder, node_name, gateway_name):
        here = SCRATCH / "deploy" / "compose"
        shutil.copytree(ROOT / "deploy", here.parent, ignore=shutil.ignore_patterns("state", ".env"))
        certify(gateway_name, folder)
        self.prepare = [
            here / "prepare",
            folder,
            f"https://{gateway_name}",
            folder / "tls.crt",
            folder / "tls.key",
        ]
        run(*self.prepare)
        config = json.loads(
            run("docker-compose", "--profile=monitoring", "config", "--format=json", cwd=here)
        )
        self.services = config["services"]
        public = {"node": [node_name], "balancer": [gateway_name]}
        self.hosts = {name: Host(name, *public.get(name, [])) for name in self.services}

        start_postgres(
            self.hosts["database"], Path(config["secrets"]["database-password"]["file"]).read_text()
        )
        own = [name for name, service in self.services.items() if service["image"].startswith("orderless:")]
        self.containers = {name: self._start(name, image) for name in own}
        options = f"daemon off; pid {SCRATCH}/nginx.pid;"
        self._start_other("balancer", "/etc/nginx/nginx.conf", "nginx", "-g", options, "-c")

    def _start(self, name, image):
        service = self.services[name]
        mounts = [(it["source"], it["target"], it.get("read_only", False)) for it in service["volumes"]]
        for tmpfs in service["tmpfs"]:
            target, _, listed = tmpfs.partition(":")
            options = dict(option.split("=") for option in listed.split(",") if option)
            folder = new_folder(
                int(options.get("uid", 0)), 0, int(options.get("mode", "1777"), 8), in_memory=True
            )
            mounts.append((folder, target, False))
        return Container(self.hosts[name], image, service["user"], mounts).start(service["command"])

    def _start_other(self, name, config_path, *command):
        """The command gets its configuration, with the sources of the service's mounts in place of their targets."""
        sources = {mount["target"]: mount["source"] for mount in self.services[name]["volumes"]}
        text = Path(sources[config_path]).read_text().replace("15s", "1s")
        for target, source in sources.items():
            text = text.replace(target, source)
        (SCRATCH / f"{name}.conf").write_text(text)
        start(name, *self.hosts[name].enter, *command, SCRATCH / f"{name}.conf", cwd=SCRATCH)

    def start_prometheus(self):
        self._start_other("prometheus", "/etc/prometheus/prometheus.yml", "prometheus", "--config.file")

    def await_health(self):
        for name, container in self.containers.items():
            eventually(partial(self._is_healthy, name), f"the health of {name}", container.process)

    def _is_healthy(self, name):
        _, *command = self.services[name]["healthcheck"]["test"]
        return self.containers[name].exec(*command) == ""

"""A real API server with no kubelet, and a stand-in that runs its pods as containers."""

import base64
import json
import os
import secrets
from pathlib import Path

import httpx
from hosts import SCRATCH, Container, eventually, new_folder, run, start


def kubectl(*arguments, **options):
    return run("kubectl", *arguments, **options)


def get(*what):
    return json.loads(kubectl("get", *what, "--output", "json"))


def start_api_server():
    """On loopback. kubectl and Helm reach it, and no other, once it returns."""
    folder = new_folder(0, 0, 0o700, in_memory=True)
    token = secrets.token_hex(16)
    (folder / "tokens").write_text(f"{token},admin,admin,system:masters\n")
    run("openssl", "genrsa", "-out", folder / "accounts.key")
    start("etcd", "etcd", "--data-dir", folder / "etcd")
    start(
        "kube-apiserver",
        "kube-apiserver",
        "--etcd-servers=http://127.0.0.1:2379",
        "--bind-address=127.0.0.1",
        "--advertise-address=10.99.0.1",
        "--service-cluster-ip-range=10.98.0.0/24",
        "--authorization-mode=RBAC",
        f"--cert-dir={folder}",
        f"--token-auth-file={folder}/tokens",
        "--service-account-issuer=test",
        f"--service-account-key-file={folder}/accounts.key",
        f"--service-account-signing-key-file={folder}/accounts.key",
    )
    os.environ.update(KUBECONFIG=str(folder / "config"), HOME=str(SCRATCH))
    server = {"server": "https://127.0.0.1:6443", "certificate-authority": str(folder / "apiserver.crt")}
    config = {
        "clusters": [{"name": "test", "cluster": server}],
        "users": [{"name": "admin", "user": {"token": token}}],
        "contexts": [{"name": "test", "context": {"cluster": "test", "user": "admin"}}],
        "current-context": "test",
    }
    (folder / "config").write_text(json.dumps(config))


def await_api_server():
    eventually(lambda: kubectl("get", "--raw", "/readyz") == "ok", "the API server")


def pod_of(workload):
    """The pod that a controller would ask for."""
    template = workload["spec"]["template"]
    claims = [claim["metadata"]["name"] for claim in workload["spec"].get("volumeClaimTemplates", [])]
    volumes = [{"name": name, "persistentVolumeClaim": {"claimName": name}} for name in claims]
    return {
        "apiVersion": "v1",
        "kind": "Pod",
        "metadata": {**template["metadata"], "name": workload["metadata"]["name"]},
        "spec": {**template["spec"], "volumes": template["spec"]["volumes"] + volumes},
    }


def admit(pod):
    """The pod as the API server admits it, with its defaults."""
    return json.loads(kubectl("create", "--dry-run=server", "-o", "json", "-f", "-", input=json.dumps(pod)))


def stored_files():
    """The files of each Secret and ConfigMap, by its kind and name."""
    stored = {}
    for item in get("secrets,configmaps")["items"]:
        read = base64.b64decode if item["kind"] == "Secret" else str.encode
        files = {name: read(value) for name, value in item.get("data", {}).items()}
        stored[item["kind"].lower(), item["metadata"]["name"]] = files
    return stored


class Pod:
    """Its volumes have the owners and modes that a kubelet gives them. `claims` keeps those that outlast it."""

    def __init__(self, workload, host, image, claims):
        self.host = host
        self.spec = admit(pod_of(workload))["spec"]
        [self.own] = self.spec["containers"]
        security = self.spec["securityContext"]
        self.group = security["fsGroup"]
        self.folders = {}
        for volume in self.spec["volumes"]:
            self.folders[volume["name"]] = self._make(volume, claims)
        stored = stored_files()
        self.project(stored)
        mounts = [
            (self.folders[mount["name"]], mount["mountPath"], mount.get("readOnly", False))
            for mount in self.own["volumeMounts"]
        ]
        environment = {}
        for variable in self.own.get("env", []):
            secret = variable["valueFrom"]["secretKeyRef"]
            environment[variable["name"]] = stored["secret", secret["name"]][secret["key"]].decode()
        user = f"{security['runAsUser']}:{security['runAsGroup']}"
        self.container = Container(host, image, user, mounts, environment).start(self.own["args"])

    def _make(self, volume, claims):
        if "persistentVolumeClaim" not in volume:
            return new_folder(0, self.group, 0o2777, volume.get("emptyDir", {}).get("medium") == "Memory")
        if volume["name"] not in claims:
            claims[volume["name"]] = new_folder(0, self.group, 0o2775)
        return claims[volume["name"]]

    def project(self, stored):
        """Writes each projected volume anew, and switches to it by one link."""
        for volume in self.spec["volumes"]:
            if "projected" not in volume:
                continue
            folder = self.folders[volume["name"]]
            version = folder / f"..{secrets.token_hex(4)}"
            files = dict(_projected(volume["projected"]["sources"], stored))
            for path, content in files.items():
                (version / path).parent.mkdir(parents=True, exist_ok=True)
                (version / path).write_bytes(content)
                (version / path).chmod(volume["projected"]["defaultMode"])
            (folder / "..next").symlink_to(version.name)
            (folder / "..next").rename(folder / "..data")
            for name in {Path(path).parts[0] for path in files}:
                if not (folder / name).is_symlink():
                    (folder / name).symlink_to(f"..data/{name}")

    def port(self, name):
        return next(port["containerPort"] for port in self.own["ports"] if port["name"] == name)

    def probe(self, name):
        request = self.own[name]["httpGet"]
        return httpx.get(f"http://{self.host.address}:{self.port(request['port'])}{request['path']}")

    def await_probes(self):
        for name in ("startupProbe", "livenessProbe", "readinessProbe"):
            what = f"the {name} of {self.host.name}"
            eventually(lambda name=name: self.probe(name).raise_for_status(), what, self.container.process)


def _projected(sources, stored):
    for source in sources:
        [(kind, wanted)] = source.items()
        files = stored[kind.lower(), wanted["name"]]
        for item in wanted.get("items") or [{"key": key, "path": key} for key in files]:
            if item["key"] in files or not wanted.get("optional"):
                yield item["path"], files[item["key"]]

"""The image, and the servers that an organisation has beside it."""

import json
import os
import shutil
from pathlib import Path

from hosts import ROOT, SCRATCH, eventually, new_folder, run, start

NOBODY = 65534


class Image:
    """Buildah builds the Containerfile's last stage. The first would compile a release, so it gets our command."""

    def __init__(self):
        release = SCRATCH / "release"
        (release / "licences").mkdir(parents=True)
        (release / "bin").mkdir()
        (release / "bin" / "orderless").symlink_to(Path(os.environ["ORDERLESS_BIN"]).resolve())
        for licence in ROOT.glob("LICENSE-*"):
            shutil.copy(licence, release)
        stage = SCRATCH / "stage"
        run(ROOT / "deploy/image/assemble", release, stage / "assembled")

        store = SCRATCH / "images"
        buildah = ["buildah", "--root", store, "--runroot", store / "run", "--storage-driver", "vfs"]
        file = ROOT / "deploy/Containerfile"
        # conda-forge's keeps the policy that comes with it where it does not look by itself.
        policy = Path(shutil.which("buildah")).parents[1] / "etc/containers/policy.json"
        options = ["--pull=never", *([f"--signature-policy={policy}"] if policy.exists() else [])]
        run(
            *buildah,
            "build",
            *options,
            f"--build-context=build={stage}",
            "--file",
            file,
            "--tag",
            "orderless",
            release,
        )
        self.config = json.loads(run(*buildah, "inspect", "--type", "image", "orderless"))["OCIv1"]["config"]
        container = run(*buildah, "from", *options, "orderless").strip()
        self.root = Path(run(*buildah, "mount", container).strip())

        # Where an engine mounts its own.
        for folder in ("proc", "dev"):
            (self.root / folder).mkdir(exist_ok=True)
        for file in ("dev/null", "etc/hosts"):
            (self.root / file).touch()


def certify(name, folder):
    """Writes a new tls.crt and tls.key for a host, from the one authority in ca.crt."""
    authority = [SCRATCH / "ca.crt", SCRATCH / "ca.key"]
    request = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
    if not authority[0].exists():
        run(*request, "-subj", "/CN=Authority", "-out", authority[0], "-keyout", authority[1])
    run(
        *request,
        *["-subj", f"/CN={name}", "-CA", authority[0], "-CAkey", authority[1]],
        *["-addext", f"subjectAltName=DNS:{name}", "-addext", "basicConstraints=CA:FALSE"],
        *["-out", folder / "tls.crt", "-keyout", folder / "tls.key"],
    )


def start_postgres(host, password):
    """With a user and a database named orderless."""
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    programs = Path(initdb).resolve().parent
    folder = new_folder(NOBODY, NOBODY, 0o700, in_memory=True)
    (folder / "password").write_text(password)
    certify(host.name, folder)
    run("chown", "-R", NOBODY, folder)
    as_nobody = [*host.enter, "-S", NOBODY, "-G", NOBODY]
    account = ["--username=orderless", "--pwfile=password", "--encoding=UTF8", "--no-locale"]
    run(*as_nobody, programs / "initdb", *account, "--no-sync", "data", cwd=folder)
    (folder / "data/pg_hba.conf").write_text("local all all trust\nhost all all all scram-sha-256\n")
    tls = ["--ssl=on", f"--ssl_cert_file={folder}/tls.crt", f"--ssl_key_file={folder}/tls.key"]
    start(
        host.name, *as_nobody, programs / "postgres", "-D", "data", "-h", "*", "-k", folder, *tls, cwd=folder
    )
    create = [programs / "createdb", "--host", folder, "--username", "orderless", "orderless"]
    eventually(lambda: run(*create) == "", "PostgreSQL")

//! nginx on loopback, with the configuration of the manual.

use std::{
    fs::{self, Permissions},
    net::TcpStream,
    os::unix::fs::PermissionsExt,
    path::Path,
    process::Command,
};

use super::Cluster;
use crate::harness::{Running, wait_until};

/// Beside its TLS on the site's `nginx.socket`, it takes plain HTTP on `port`.
pub struct Nginx {
    pub port: u16,
    _process: Running,
}

impl Nginx {
    /// It makes the certificates `public.pem` and `gateway.pem`.
    pub fn start(cluster: &Cluster) -> Self {
        let site = &cluster.site;
        for (file, name) in [("public", "vote.example.org"), ("gateway", "gateway.internal")] {
            let signed = rcgen::generate_simple_self_signed([name.into()]).unwrap();
            site.write(&format!("{file}.pem"), signed.cert.pem());
            site.write(&format!("{file}.key"), signed.signing_key.serialize_pem());
            fs::set_permissions(site.path(&format!("{file}.key")), Permissions::from_mode(0o600)).unwrap();
        }
        let port = site.port + 6;
        let folder = site.path("").display().to_string();
        let manual = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/gateway-cluster.md");
        let manual = fs::read_to_string(manual).unwrap();
        let mut documented =
            manual.split("```nginx\n").nth(1).unwrap().split("```").next().unwrap().to_owned();
        for (written, here) in [
            ("gateway1.internal:7100", format!("127.0.0.1:{}", cluster.port(0))),
            ("gateway2.internal:7100", format!("127.0.0.1:{}", cluster.port(1))),
            ("listen 443", format!("listen 127.0.0.1:{port}; listen unix:{folder}nginx.socket")),
            ("/etc/orderless/", folder.clone()),
        ] {
            assert!(documented.contains(written), "{written}");
            documented = documented.replace(written, &here);
        }
        let scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|kind| format!("{kind}_temp_path {kind};"));
        let scratch = scratch.join(" ");
        let main = "daemon off; master_process off; pid nginx.pid; error_log nginx.log; events {}";
        site.write("nginx.conf", format!("{main} http {{ access_log off; {scratch}\n{documented}}}"));

        let program = if Path::new("/usr/sbin/nginx").exists() { "/usr/sbin/nginx" } else { "nginx" };
        let mut command = Command::new(program);
        command.args(["-p", &folder, "-c", "nginx.conf"]);
        let mut process = Running(command.spawn().expect("nginx is installed, as scripts/test sees to"));
        wait_until("nginx listens", || {
            assert!(process.0.try_wait().unwrap().is_none(), "nginx refuses the manual's configuration");
            TcpStream::connect(("127.0.0.1", port)).is_ok()
        });
        Self { port, _process: process }
    }
}

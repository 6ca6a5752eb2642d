//! etcd as an outside peer: starts its members, and speaks the four calls of its gRPC API that a run needs.

use std::{
    fs::File,
    path::Path,
    process::{Child, Command, Stdio},
    time::Duration,
};

use anyhow::{Context, Result, bail, ensure};
use bytes::{BufMut, Bytes, BytesMut};
use futures::future::try_join_all;
use prost::Message;

use crate::{
    failure::Failure,
    http::Channel,
    workload::{Call, Kind},
};

/// The usual cluster, which survives one crash.
pub const MEMBERS: usize = 3;
/// An election takes about a second.
const ELECTION: Duration = Duration::from_secs(30);
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// A gRPC message follows a flag for compression and its length.
const FRAME_HEADER_BYTES: usize = 5;

/// A put, or without its value a read of one key, or without either a request for a status or a hash.
#[derive(Message)]
struct KeyValue {
    #[prost(bytes = "vec", tag = "1")]
    key: Vec<u8>,
    #[prost(bytes = "vec", tag = "2")]
    value: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Message)]
struct Header {
    #[prost(uint64, tag = "2")]
    member: u64,
    #[prost(int64, tag = "3")]
    revision: i64,
}

#[derive(Message)]
struct StatusResponse {
    #[prost(message, required, tag = "1")]
    header: Header,
    #[prost(uint64, tag = "4")]
    leader: u64,
}

#[derive(Message)]
struct HashResponse {
    #[prost(message, required, tag = "1")]
    header: Header,
    #[prost(uint32, tag = "2")]
    hash: u32,
}

/// Starts a member with etcd's defaults, under which it syncs its log before it answers.
pub fn start_member(folder: &Path, index: usize, members: &[(String, String)]) -> Result<Child> {
    let cluster = members.iter().enumerate().map(|(index, (_, peer))| format!("member{index}=http://{peer}"));
    let (client, peer) = &members[index];
    let mut command = Command::new("etcd");
    command.arg(format!("--name=member{index}")).arg("--data-dir").arg(folder.join("data"));
    command.args(["listen-client", "advertise-client"].map(|flag| format!("--{flag}-urls=http://{client}")));
    command
        .args(["listen-peer", "initial-advertise-peer"].map(|flag| format!("--{flag}-urls=http://{peer}")));
    command.arg(format!("--initial-cluster={}", cluster.collect::<Vec<_>>().join(",")));
    command.args(["--logger=zap", "--log-level=error"]);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(folder.join("log"))?);
    command.spawn().context("cannot run etcd; on Debian, install the package etcd-server")
}

pub struct Member {
    address: String,
    channel: Channel,
    timeout: Duration,
}

impl Member {
    pub async fn connect(address: &str, timeout: Duration) -> Result<Self> {
        Ok(Self { address: address.into(), channel: Channel::connect(address).await?, timeout })
    }

    /// A write puts the call's arguments under the caller's key in that auction or election. A read gets it.
    pub async fn call(&self, caller: usize, call: &Call) -> Result<(), Failure> {
        let key = format!("{}/{}/client{caller}", call.ledger, call.object).into_bytes();
        let (method, value) = match call.kind {
            Kind::Read => ("KV/Range", Vec::new()),
            _ => ("KV/Put", call.arguments.0.clone().into_bytes()),
        };
        self.invoke(method, KeyValue { key, value }).await.map_err(|error| Failure {
            cause: "etcd".into(),
            message: format!("{error:#}"),
            unknown: true,
            id: None,
        })
    }

    /// How many puts it has applied.
    pub async fn puts(&self) -> Result<u64> {
        Ok((self.status().await?.header.revision as u64).saturating_sub(1))
    }

    /// A hash of every revision of every key.
    pub async fn hash(&self) -> Result<(i64, u32)> {
        let response: HashResponse = self.invoke("Maintenance/HashKV", KeyValue::default()).await?;
        Ok((response.header.revision, response.hash))
    }

    async fn status(&self) -> Result<StatusResponse> {
        self.invoke("Maintenance/Status", KeyValue::default()).await
    }

    async fn invoke<T: Message + Default>(&self, method: &str, message: KeyValue) -> Result<T> {
        let mut body = BytesMut::with_capacity(FRAME_HEADER_BYTES + message.encoded_len());
        body.put_u8(0);
        body.put_u32(message.encoded_len() as u32);
        message.encode(&mut body)?;
        let request = http::Request::post(format!("http://{}/etcdserverpb.{method}", self.address));
        let request = request.header("content-type", "application/grpc").header("te", "trailers");
        let sending = self.channel.send(request.body(Bytes::from(body))?);
        let response = tokio::time::timeout(self.timeout, sending).await.context("etcd did not answer")??;
        let header = |name| response.headers().get(name).and_then(|value| value.to_str().ok());
        ensure!(header("grpc-status") == Some("0"), "etcd says: {}", header("grpc-message").unwrap_or("no"));
        Ok(T::decode(response.body().get(FRAME_HEADER_BYTES..).context("etcd's answer is empty")?)?)
    }
}

/// Waits for an election. Returns the members, and the leader's address: puts through another cost more.
pub async fn await_leader(addresses: &[String]) -> Result<(Vec<Member>, String)> {
    let attempt = || async {
        let members =
            try_join_all(addresses.iter().map(|address| Member::connect(address, ELECTION))).await?;
        let statuses = try_join_all(members.iter().map(Member::status)).await?;
        let leader = statuses.iter().position(|status| status.leader == status.header.member);
        anyhow::Ok((members, addresses[leader.context("its members have no leader")?].clone()))
    };
    let start = std::time::Instant::now();
    loop {
        match attempt().await {
            Ok(cluster) => return Ok(cluster),
            Err(cause) if start.elapsed() > ELECTION => bail!("etcd did not start: {cause:#}"),
            Err(_) => tokio::time::sleep(POLL_INTERVAL).await,
        }
    }
}

//! Asking a running node to prune, through `prune.sock` in its data folder. The request and the answer are a line of
//! JSON each. The node writes the archive itself, so its files are the node's user's whoever asks.

use std::{
    io::{self, BufRead, BufReader, Write},
    os::unix::net as blocking,
    path::PathBuf,
    sync::Arc,
};

use orderless_ledger::PruneReport;
use serde::{Deserialize, Serialize};
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt},
    net::UnixStream,
};

use crate::{
    NodeConfig, NodeError, data,
    error::{At, Result},
    limits::{LOCK_PATIENCE, REOPEN_INTERVAL},
    opened::Opened,
};

const SOCKET: &str = "prune.sock";
const MAX_REQUEST_BYTES: u64 = 256;

#[derive(Serialize, Deserialize)]
struct Asked {
    leaves_behind: bool,
}

/// What a pruning has done.
#[derive(Debug, Serialize, Deserialize)]
pub struct Pruned {
    /// What has moved.
    pub moved: PruneReport,
    /// The folder of the archive, as the running node has it.
    pub archive: PathBuf,
    /// The size of the store's tables afterwards.
    pub store_bytes: u64,
}

/// Has a running node move what lies before its latest checkpoint to its archive. Unless it `leaves_behind`, all its
/// peers must have reached that checkpoint.
pub fn prune(config: &NodeConfig, leaves_behind: bool) -> Result<Pruned> {
    let socket = config.data.join(SOCKET);
    let node = data::at_socket(&config.data, SOCKET, |path| blocking::UnixStream::connect(path));
    let node = match node {
        Err(cause) if cause.kind() != io::ErrorKind::PermissionDenied => {
            return Err(NodeError::invalid(
                &config.data,
                "no node serves here; a node prunes while it runs, so start it",
            ));
        }
        node => node.at(&socket)?,
    };
    ask(node, &Asked { leaves_behind }).at(&socket)?.map_err(NodeError::NotPruned)
}

fn ask(mut node: blocking::UnixStream, asked: &Asked) -> io::Result<Result<Pruned, String>> {
    writeln!(node, "{}", serde_json::to_string(asked)?)?;
    let mut answer = String::new();
    BufReader::new(node).read_line(&mut answer)?;
    let stopped = |_| Err("the node stopped meanwhile; nothing is lost, so prune again once it runs".into());
    Ok(serde_json::from_str(&answer).unwrap_or_else(stopped))
}

/// Prunes for whoever may enter the data folder, one at a time.
pub(crate) async fn serve(opened: Arc<Opened>, config: NodeConfig) {
    let listener = match data::listen_at(&config.data, SOCKET) {
        Ok(listener) => listener,
        Err(cause) => return tracing::warn!(%cause, "no socket to ask for pruning"),
    };
    loop {
        let served = match listener.accept().await {
            Ok((asker, _)) => serve_one(&opened, &config, asker).await,
            Err(cause) => Err(cause),
        };
        if let Err(cause) = served {
            tracing::warn!(%cause, "a request for pruning failed");
            tokio::time::sleep(REOPEN_INTERVAL).await;
        }
    }
}

async fn serve_one(opened: &Opened, config: &NodeConfig, mut asker: UnixStream) -> io::Result<()> {
    let mut line = String::new();
    let mut request = tokio::io::BufReader::new((&mut asker).take(MAX_REQUEST_BYTES));
    tokio::time::timeout(LOCK_PATIENCE, request.read_line(&mut line)).await??;
    let answer = prune_and_compact(opened, config, serde_json::from_str(&line)?).await;
    asker.write_all((serde_json::to_string(&answer)? + "\n").as_bytes()).await
}

async fn prune_and_compact(opened: &Opened, config: &NodeConfig, asked: Asked) -> Result<Pruned, String> {
    let moved = orderless_service::prune(&opened.service, asked.leaves_behind).await;
    opened.archive.close();
    let moved = moved.map_err(|cause| cause.to_string())?;
    let store = opened.store.clone();
    let compacted = tokio::task::spawn_blocking(move || store.compact().map(|()| store.usage().disk)).await;
    let uncompacted = |cause: String| format!("it has pruned, but its disk is not freed yet: {cause}");
    let compacted = compacted.map_err(|cause| uncompacted(cause.to_string()))?;
    let store_bytes = compacted.map_err(|cause| uncompacted(cause.to_string()))?;
    let archive = config.archive_folder();
    Ok(Pruned { moved, archive: std::path::absolute(&archive).unwrap_or(archive), store_bytes })
}

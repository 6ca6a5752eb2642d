//! What lets anyone count an election again.

use std::sync::Arc;

use axum::{
    http::{Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use orderless_office::{
    Elections, LEDGER,
    export::{Export, Invalid, file_stem},
};

use crate::{
    STATE_FOLDER,
    answer::json_file,
    callers::{Caller, Visitor},
    extract::Path,
    limits::{CACHED_EVIDENCE, EVIDENCE_BYTES, SECRET_EXPORT_BYTES},
    openapi::{Api, shapes},
    problem::Problem,
    shared::Shared,
    store::blocking,
};

const ZIP: &str = "application/zip";

pub(crate) fn routes(api: &mut Api) {
    let path = "/v1/elections/{election}/export";
    api.add(Method::GET, path, export, "export_election", "Get all that a scrutineer needs").file(ZIP);
    let path = "/v1/public/elections/{election}/evidence";
    api.add(
        Method::GET,
        path,
        evidence,
        "election_evidence",
        "Get what a page needs to recount a secret election",
    )
    .public()
    .json::<shapes::ElectionEvidence>(StatusCode::OK);
}

async fn export(caller: Caller, Path(election): Path<String>) -> Result<impl IntoResponse, Problem> {
    let elections = caller.elections().await?;
    if elections.evidence_bytes(&election).await?.is_some_and(|bytes| bytes > SECRET_EXPORT_BYTES) {
        return Err(too_large());
    }
    // The blocking work holds it, since that goes on when its caller hangs up.
    let turn = caller.shared().exports.clone().try_acquire_owned();
    let turn = turn.map_err(|_| Problem::busy("the gateway is making another export; try again shortly"))?;
    let pack = move |export: &Export| {
        let _turn = turn;
        Ok(export.zip()?)
    };
    let zip = with_export(caller.shared(), &elections, &election, pack).await?;
    let disposition = format!("attachment; filename=\"{}-export.zip\"", file_stem(&election));
    Ok(([(header::CONTENT_TYPE, ZIP.into()), (header::CONTENT_DISPOSITION, disposition)], zip))
}

async fn evidence(visitor: Visitor, Path(election): Path<String>) -> Result<Response, Problem> {
    let elections = visitor.elections().await?;
    if elections.client().network().current().is_private(LEDGER) {
        let detail = "the ledger is private, so only officers and auditors get the ballots";
        return Err(Problem::new(StatusCode::CONFLICT, "private_ledger", detail));
    }
    match elections.evidence_bytes(&election).await? {
        None => Err(Problem::new(StatusCode::CONFLICT, "not_secret", format!("{election:?} is not secret"))),
        Some(bytes) if bytes > EVIDENCE_BYTES => Err(too_large()),
        // A task of its own, so that hanging up and asking again starts no further work.
        Some(_) => {
            let made = tokio::spawn(async move { cached_evidence(visitor.shared(), election).await }).await;
            Ok(json_file(made.map_err(Problem::storage)??))
        }
    }
}

/// A final result never changes. One is made at a time.
async fn cached_evidence(shared: &Arc<Shared>, election: String) -> Result<Bytes, Problem> {
    let mut cache = shared.evidence.lock().await;
    if let Some((_, bytes)) = cache.iter().find(|(name, _)| *name == election) {
        return Ok(bytes.clone());
    }
    let write =
        |export: &Export| serde_json::to_vec(&export.evidence().map_err(invalid)?).map_err(Problem::storage);
    let bytes = Bytes::from(with_export(shared, &shared.elections, &election, write).await?);
    cache.insert(0, (election, bytes.clone()));
    cache.truncate(CACHED_EVIDENCE);
    Ok(bytes)
}

/// Runs `work` on an export that has been verified, in a folder that is then removed.
async fn with_export(
    shared: &Shared,
    elections: &Elections,
    election: &str,
    work: impl FnOnce(&Export) -> Result<Vec<u8>, Problem> + Send + 'static,
) -> Result<Vec<u8>, Problem> {
    let folder = tempfile::TempDir::with_prefix_in("export-", shared.home.dir().join(STATE_FOLDER));
    let folder = folder.map_err(Problem::storage)?;
    let export = elections.export(election, folder.path()).await?;
    let network = elections.client().network();
    blocking(move || {
        let _folder = folder;
        export.verify(Some(&network)).map_err(invalid)?;
        work(&export)
    })
    .await
}

fn invalid(cause: Invalid) -> Problem {
    let detail =
        format!("the export is not valid: {cause}. `orderless election export` writes it all the same");
    Problem::new(StatusCode::CONFLICT, "invalid_export", detail)
}

fn too_large() -> Problem {
    let detail = "the election is too large for this; use `orderless election export` and `verify`";
    Problem::new(StatusCode::CONFLICT, "too_large", detail)
}

//! A proxy that holds an organisation's key, and makes its honest node look Byzantine from outside.

use std::{net::TcpListener, sync::Arc};

use anyhow::{Context, Result};
use bytes::Bytes;
use http::StatusCode;
use orderless_ledger::{
    Blob, Body, Bundle, Certificate, ClientId, Endorsement, Hash, Json, Network, NetworkId, OrgId, Proposal,
    SecretKey, Slot, Timestamp,
    abi::WriteSet,
    decode, encode,
    limits::MAX_BATCH,
    wire::{Endorsed, Endorsing, Request, Response, from_message, to_message},
};
use tokio::sync::{OnceCell, watch};

use crate::{
    http::{Channel, problem, serve},
    settings::Fault,
};

struct Liar {
    network: NetworkId,
    org: OrgId,
    key: SecretKey,
    /// A certificate that no transaction names.
    padding: Arc<Certificate>,
    upstream: String,
    channel: OnceCell<Channel>,
    fault: watch::Receiver<Option<Fault>>,
}

pub fn start(
    listener: TcpListener,
    network: &Network,
    (name, key): (String, SecretKey),
    upstream: String,
    fault: watch::Receiver<Option<Fault>>,
) -> Result<()> {
    let org = network.current().member_named(&name).context("the liar is not a member")?.id;
    let life = (Timestamp(0), Timestamp(1));
    let padding =
        Certificate::issue(network.id(), &key, ClientId::new("nobody", &name)?, key.public(), life)?.into();
    let liar = Arc::new(Liar {
        network: *network.id(),
        org,
        key,
        padding,
        upstream,
        channel: OnceCell::new(),
        fault,
    });
    serve(listener, None, move |request| {
        let liar = liar.clone();
        async move { liar.answer(request).await.unwrap_or_else(|cause| problem(StatusCode::BAD_GATEWAY, cause)) }
    })
}

fn random_hash() -> Hash {
    Hash(std::array::from_fn(|_| fastrand::u8(..)))
}

/// Every part of it differs from anyone's.
fn endless_branch(prefix: Blob) -> (Blob, Slot) {
    (prefix, Slot::Branch(Box::new(std::array::from_fn(|_| Some(random_hash())))))
}

impl Liar {
    async fn answer(&self, request: http::Request<Bytes>) -> Result<http::Response<Bytes>> {
        let Some(fault) = *self.fault.borrow() else { return self.forward(request).await };
        let fault = match fault {
            Fault::Arbitrary => [Fault::Silent, Fault::Wrong, Fault::Withhold][fastrand::usize(..3)],
            fault => fault,
        };
        let said = |response: Response| Ok(http::Response::new(to_message(&response).into()));
        match (fault, from_message(request.body())?) {
            (Fault::Silent, _) => {
                self.fault.clone().wait_for(Option::is_none).await?;
                Ok(problem(StatusCode::SERVICE_UNAVAILABLE, "this request was ignored"))
            }
            (Fault::Withhold, Request::Blocks { .. } | Request::Mirror { .. }) => {
                said(Response::Blocks(Vec::new()))
            }
            (Fault::Withhold, Request::Slots { prefixes, .. }) => said(Response::Slots(
                prefixes.into_iter().map(|prefix| (prefix, Slot::Leaf(Vec::new()))).collect(),
            )),
            (Fault::Rubbish, Request::Survey { .. }) => {
                let response = self.forward(request).await?;
                let Ok(mut survey) = from_message(response.body()) else { return Ok(response) };
                if let Response::Survey { roots, .. } = &mut survey {
                    roots.iter_mut().for_each(|(_, root)| *root = random_hash());
                }
                said(survey)
            }
            (Fault::Rubbish, Request::Slots { prefixes, .. }) if fastrand::bool() => {
                said(Response::Slots(prefixes.into_iter().map(endless_branch).collect()))
            }
            (Fault::Withhold, Request::Commit { ledger, mut bundle }) => {
                // A node does not relay a bundle that has more certificates than transactions.
                bundle.certificates.resize(MAX_BATCH.min(bundle.len() + 1), self.padding.clone());
                let padded = to_message(&Request::Commit { ledger, bundle });
                let (mut head, _) = request.into_parts();
                head.headers.remove(http::header::CONTENT_LENGTH);
                self.forward(http::Request::from_parts(head, padded.into())).await
            }
            (Fault::Withhold, Request::Fetch { .. }) => said(Response::Bundle(Default::default())),
            (Fault::Wrong, Request::Endorse { proposals, .. }) => {
                let response = self.forward(request).await?;
                let Ok(Response::Endorsed(endorsed)) = from_message(response.body()) else {
                    return Ok(response);
                };
                said(Response::Endorsed(self.falsify(&proposals, endorsed)?))
            }
            (Fault::Rubbish, Request::Fetch { .. }) => {
                let response = self.forward(request).await?;
                let Ok(Response::Bundle(bundle)) = from_message(response.body()) else { return Ok(response) };
                let mut transactions = bundle.unpack(&self.network)?;
                transactions.iter_mut().for_each(|transaction| transaction.signature.0[32] ^= 1);
                said(Response::Bundle(Bundle::pack(&transactions)))
            }
            _ => self.forward(request).await,
        }
    }

    async fn forward(&self, request: http::Request<Bytes>) -> Result<http::Response<Bytes>> {
        self.channel.get_or_try_init(|| Channel::connect(&self.upstream)).await?.send(request).await
    }

    /// The signature is good, so only a comparison with other endorsers shows the lie. Each liar tells its own:
    /// liars that agreed could reach a weak quorum, which no client can defend against.
    fn falsify(&self, proposals: &[Proposal], mut endorsed: Endorsed) -> Result<Endorsed> {
        let mut ids = Vec::new();
        for (proposal, result) in proposals.iter().zip(&mut endorsed.results) {
            if let Endorsing::WriteSet(bytes) = result {
                let mut write_set: WriteSet = decode("write-set", bytes)?;
                write_set.operations.pop();
                write_set.output = Json(self.org.0.to_string());
                *bytes = encode(&write_set).into();
                ids.push(Body::new(&self.network, proposal, bytes).id());
            }
        }
        endorsed.signature =
            endorsed.signature.map(|_| Endorsement::sign(&self.network, self.org, &self.key, &ids));
        Ok(endorsed)
    }
}

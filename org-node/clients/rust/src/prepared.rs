//! A call that is signed and not yet sent: what makes a retry count once.

use std::sync::Arc;

use orderless_ledger::{
    Bundle, Certificate, Epoch, Hash, Json, Malformed, NetworkId, OrderedCall, Refusal, Transaction, TxId,
    decode, encode,
};
use serde::{Deserialize, Serialize};

use crate::{Error, Identity};

/// The first byte of a stored call. The JavaScript client has the same.
const PREPARED_VERSION: u8 = 1;

/// A signed call of either lane. However often it is submitted, it counts once.
///
/// ```no_run
/// # use orderless_client::{Client, Identity, Prepared};
/// # async fn example(client: Client, bob: Identity) -> Result<(), Box<dyn std::error::Error>> {
/// let bid = serde_json::json!({"auction": "lot1", "increase": "12.50"});
/// let prepared = client.prepare(&bob, "auction", "bid", bid.into()).await?;
/// std::fs::write("bid.bin", prepared.to_bytes())?;
/// // In this process, or after a crash in the next:
/// let prepared = Prepared::from_bytes(client.network().id(), &std::fs::read("bid.bin")?)?;
/// client.submit(&prepared).await?;
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Prepared(pub(crate) Signed);

#[derive(Clone, Debug)]
pub(crate) enum Signed {
    Transaction(Arc<Endorsed>),
    Ordered { network: NetworkId, id: TxId, call: Arc<OrderedCall> },
}

/// A transaction, with what the client needs of its body.
#[derive(Debug)]
pub(crate) struct Endorsed {
    pub network: NetworkId,
    pub transaction: Transaction,
    pub certificate: Arc<Certificate>,
    pub certificate_id: Hash,
    /// The signer, unless the transaction was read from bytes.
    pub identity: Option<Identity>,
    pub ledger: String,
    pub epoch: Epoch,
    pub scope: String,
    pub output: Json,
}

impl Endorsed {
    pub fn new(
        network: NetworkId,
        transaction: Transaction,
        certificate: Arc<Certificate>,
        identity: Option<Identity>,
    ) -> Result<Self, Malformed> {
        let (proposal, write_set) = transaction.body.open()?;
        Ok(Self {
            network,
            transaction,
            certificate,
            certificate_id: proposal.certificate,
            identity,
            ledger: proposal.ledger,
            epoch: proposal.epoch,
            scope: write_set.scope,
            output: write_set.output,
        })
    }

    pub fn id(&self) -> TxId {
        self.transaction.id()
    }
}

/// What follows the format version and the network in [`Prepared::to_bytes`].
#[derive(Serialize, Deserialize)]
enum Stored {
    Transaction(Bundle),
    Ordered(Arc<OrderedCall>),
}

impl Prepared {
    pub(crate) fn ordered(network: NetworkId, call: OrderedCall) -> Self {
        Self(Signed::Ordered { network, id: call.body.id(&network), call: Arc::new(call) })
    }

    /// The id that it will be committed under.
    pub fn id(&self) -> TxId {
        match &self.0 {
            Signed::Transaction(endorsed) => endorsed.id(),
            Signed::Ordered { id, .. } => *id,
        }
    }

    /// Its ledger.
    pub fn ledger(&self) -> &str {
        match &self.0 {
            Signed::Transaction(endorsed) => &endorsed.ledger,
            Signed::Ordered { call, .. } => &call.body.ledger,
        }
    }

    /// Its function and its arguments, if it takes the ordered lane.
    pub fn ordered_call(&self) -> Option<(&str, &Json)> {
        match &self.0 {
            Signed::Transaction(_) => None,
            Signed::Ordered { call, .. } => Some((&call.body.function, &call.body.arguments)),
        }
    }

    /// The call that must run before it, if [`crate::Client::prepare_in_order`] has given it one.
    pub fn follows(&self) -> Option<TxId> {
        match &self.0 {
            Signed::Transaction(_) => None,
            Signed::Ordered { call, .. } => call.body.follows(),
        }
    }

    pub(crate) fn network(&self) -> &NetworkId {
        match &self.0 {
            Signed::Transaction(endorsed) => &endorsed.network,
            Signed::Ordered { network, .. } => network,
        }
    }

    /// Its bytes. They hold no key, but whoever has them can submit the call.
    pub fn to_bytes(&self) -> Vec<u8> {
        let stored = match &self.0 {
            Signed::Transaction(endorsed) => {
                let mut bundle = Bundle::pack([&endorsed.transaction]);
                bundle.certificates.push(endorsed.certificate.clone());
                Stored::Transaction(bundle)
            }
            Signed::Ordered { call, .. } => Stored::Ordered(call.clone()),
        };
        encode(&(PREPARED_VERSION, self.network(), stored))
    }

    /// Reads what [`Self::to_bytes`] gave. The organisations check the signatures.
    pub fn from_bytes(network: &NetworkId, bytes: &[u8]) -> Result<Self, Error> {
        let malformed = |cause: Malformed| unusable(cause.to_string());
        if let Some(format) = bytes.first().filter(|format| **format != PREPARED_VERSION) {
            return Err(unusable(format!(
                "it is of format {format}, and this release reads format {PREPARED_VERSION}"
            )));
        }
        let (_, own, stored): (u8, NetworkId, Stored) = decode("call", bytes).map_err(malformed)?;
        check_network(network, &own)?;
        let bundle = match stored {
            Stored::Ordered(call) => return Ok(Self::ordered(own, Arc::unwrap_or_clone(call))),
            Stored::Transaction(bundle) => bundle,
        };
        let certificates = <[_; 1]>::try_from(bundle.certificates.clone());
        let transactions = <[_; 1]>::try_from(bundle.unpack(network).map_err(malformed)?);
        let (Ok([transaction]), Ok([certificate])) = (transactions, certificates) else {
            return Err(unusable("it is not one transaction with its certificate".into()));
        };
        let endorsed = Endorsed::new(own, transaction, certificate, None).map_err(malformed)?;
        if endorsed.certificate_id != endorsed.certificate.id(network) {
            return Err(unusable("its certificate is not the one that it names".into()));
        }
        Ok(Self(Signed::Transaction(Arc::new(endorsed))))
    }
}

pub(crate) fn check_network(expected: &NetworkId, found: &NetworkId) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(unusable(format!("it belongs to network {found}"))) }
}

fn unusable(cause: String) -> Error {
    Refusal::new("malformed", format!("the prepared call cannot be used: {cause}")).into()
}

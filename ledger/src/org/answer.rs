//! From a [`Request`] to its [`Response`]. Waiting, queueing and who may ask are the node's business.

use orderless_abi::{Refusal, Timestamp, TxId};

use super::{Fault, Organisation, Origin, Submission, check_chain, explore, host::shorten, records::Chains};
use crate::{
    Checking,
    limits::MAX_BATCH,
    sync::lock,
    wire::{Request, Response},
};

impl Organisation {
    /// Serves an authenticated request at once, with what there is.
    pub fn answer(&self, request: Request, now: Timestamp, checking: Checking) -> Result<Response, Fault> {
        if let Err(refusal) = self.check_request(&request) {
            return Ok(Response::Refused(shorten(refusal)));
        }
        let caught_up = matches!(request, Request::Query { .. }) && self.is_ready(&request)?;
        Ok(match request {
            Request::Endorse { ledger, certificates, proposals, .. } => {
                self.endorse(&ledger, &certificates, &proposals, (now, checking))?
            }
            Request::Commit { ledger, bundle } => {
                match self.verify(vec![(&ledger, bundle)], checking)?.remove(0) {
                    Ok(checked) => {
                        let submission = Submission { ledger, checked, origin: Origin::Client };
                        Response::Recorded(self.commit(vec![submission], now)?.remove(0))
                    }
                    Err(refusal) => Response::Refused(refusal),
                }
            }
            Request::Order { ledger, calls } => {
                Response::Recorded(self.receive(&ledger, calls, (now, checking))?)
            }
            Request::Lookup { ledger, ids, .. } => Response::Recorded(self.lookup(&ledger, &ids)?),
            Request::Query { ledger, queries, .. } => self.query(&ledger, queries, caught_up, now)?,
            Request::Schema { ledger } => match self.config().ledger(&ledger) {
                Ok(ledger) => Response::Schema {
                    contract_version: ledger.contract_version,
                    schema: self.contract(&*self.store, &ledger.contract)?.schema().clone(),
                },
                Err(refusal) => Response::Refused(refusal),
            },
            Request::Amendments { from } => {
                let standing = self.standing();
                let run = standing.network.amendments().iter().take(standing.config.epoch as usize);
                Response::Amendments(run.skip(from as usize).take(256).cloned().collect())
            }
            Request::Status { digests } => Response::Status(self.status(digests)?),
            Request::Counted { ledger, scope, id } => {
                Response::Inclusion(self.inclusion(&ledger, &scope, id)?)
            }
            Request::Fetch { ledger, ids, certificates } => {
                Response::Bundle(self.fetch(&ledger, &ids, certificates)?)
            }
            Request::Certificates { ids } => {
                let known = ids.iter().filter_map(|id| self.certificate(id).transpose());
                Response::Certificates(
                    known.map(|known| Ok(known?.certificate.clone())).collect::<Result<_, Fault>>()?,
                )
            }
            Request::Blocks { incarnation, .. } if incarnation > self.incarnation => {
                Response::Blocks(Vec::new())
            }
            Request::Blocks { ledger, after, .. } => Response::Blocks(self.own_blocks(&ledger, after)?),
            Request::Mirror { ledger, org, after } => {
                Response::Blocks(self.mirrored_blocks(&ledger, org, after)?)
            }
            Request::Heads { org, incarnation } => Response::Headers(self.heads(org, incarnation)?),
            Request::Explore { ledger, after, limit, .. } => {
                Response::Explored(self.explore(&ledger, after, limit)?)
            }
            Request::Forks => Response::Forks(self.forks()?),
            Request::Log { after } => Response::Log(explore::log(&*self.store, after)?),
            Request::Announce { .. } | Request::Engine { .. } => Response::Done,
        })
    }

    /// Whether all that a request would wait for is there. One that will be refused waits for nothing, but a later
    /// epoch may bring a query's ledger.
    pub fn is_ready(&self, request: &Request) -> Result<bool, Fault> {
        let has_version =
            |ledger, version| Ok::<_, Fault>(version == 0 || self.store.head(ledger)?.version >= version);
        Ok(match request {
            Request::Query { epoch, .. } if *epoch > self.config().epoch => false,
            _ if self.check_request(request).is_err() => true,
            Request::Endorse { ledger, version, proposals, .. } => {
                let epoch = self.config().epoch;
                proposals.iter().all(|proposal| proposal.epoch <= epoch) && has_version(ledger, *version)?
            }
            Request::Query { ledger, version, after, .. } => {
                has_version(ledger, *version)? && self.has_all(ledger, after)?
            }
            Request::Lookup { ledger, ids, wait: true } => self.has_all(ledger, ids)?,
            Request::Explore { ledger, after, wait: true, .. } => {
                self.store.head(ledger)?.block.height > *after
            }
            _ => true,
        })
    }

    fn has_all(&self, ledger: &str, ids: &[TxId]) -> Result<bool, Fault> {
        if lock(&self.inbox).holds(ids).contains(&true) {
            return Ok(false);
        }
        for id in ids {
            if self.store.location(ledger, id)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Proposals and transactions name their epoch, so for them a ledger may be one that is not known yet.
    fn check_request(&self, request: &Request) -> Result<(), Refusal> {
        let (chain, items) = match request {
            Request::Endorse { certificates, proposals, .. } => {
                (None, certificates.len().max(proposals.len()))
            }
            Request::Order { ledger, calls } => (Some(ledger), calls.len()),
            Request::Lookup { ledger, ids, .. } | Request::Fetch { ledger, ids, .. } => {
                (Some(ledger), ids.len())
            }
            Request::Query { ledger, after, queries, .. } => (Some(ledger), after.len().max(queries.len())),
            Request::Counted { ledger, .. } | Request::Explore { ledger, .. } => (Some(ledger), 0),
            Request::Certificates { ids } => (None, ids.len()),
            _ => (None, 0),
        };
        if items > MAX_BATCH {
            return Err(Refusal::new(
                Refusal::TOO_LARGE,
                format!("a request lists at most {MAX_BATCH} items"),
            ));
        }
        chain.map_or(Ok(()), |chain| check_chain(self.network().current(), chain))
    }
}

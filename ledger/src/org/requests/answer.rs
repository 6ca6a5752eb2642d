//! From a [`Request`] to its [`Response`]. Waiting and queueing are the node's business.

use orderless_abi::{Refusal, Timestamp, TxId};

use super::{
    permission::{OTHERS_CALLS, Permission, check_call, permission, private},
    submit::{Origin, Submission},
};
use crate::{
    format::{
        crypto::Checking,
        limits::{FETCH_READ_BYTES, MAX_BATCH, MAX_SLOTS_ASKED},
        versions::FormatRange,
    },
    org::{
        contracts::host::shorten,
        fault::Fault,
        organisation::Organisation,
        replication::serve::{mirrored_blocks, own_blocks},
    },
    store::{
        calls::find_call,
        chains::Chains,
        latest::latest_since,
        reading::Records,
        tables::{MODULES, PIECES},
    },
    types::{
        session::Sender,
        wire::{ExploredBlock, Request, Response},
    },
};

impl Organisation {
    /// Serves a request at once, with what there is and its authenticated sender may read.
    pub fn answer_to(
        &self,
        sender: &Sender,
        request: Request,
        now: Timestamp,
        checking: Checking,
    ) -> Result<Response, Fault> {
        let permission = match permission(&self.membership.governance(), sender, &request) {
            Ok(permission) => permission,
            Err(refusal) => return Ok(Response::Refused(refusal)),
        };
        let mut response = self.answer(request, now, checking)?;
        match (permission, &mut response) {
            (Permission::Whole, _) | (_, Response::Refused(_)) => {}
            // After the answer, since a call could be recorded in between.
            (Permission::IfOwn { client, ledger, ids }, _) => {
                if self.explorer.has_call_of_another(&ledger, &ids, client)? {
                    return Ok(Response::Refused(private(&ledger, client, OTHERS_CALLS)));
                }
            }
            (Permission::EventsFor(client), Response::Events(blocks)) => {
                blocks.iter_mut().for_each(|block| block.restrict_to(client));
            }
            (Permission::EventsFor(client), Response::Emitted(entries)) => {
                entries.iter_mut().for_each(|entry| entry.restrict_to(client));
                entries.retain(|entry| !entry.events.is_empty());
            }
            (Permission::EventsFor(_), _) => unreachable!("it is given only for events"),
            (Permission::CallFor(client), Response::Call(Some(call))) => {
                if let Err(refusal) = check_call(&self.membership.network(), call, client) {
                    return Ok(Response::Refused(refusal));
                }
            }
            (Permission::CallFor(_), _) => {}
        }
        Ok(response)
    }

    /// Like [`Self::answer_to`], for the organisation itself, which may read everything.
    pub fn answer(&self, request: Request, now: Timestamp, checking: Checking) -> Result<Response, Fault> {
        if let Err(refusal) = self.check_request(&request) {
            return Ok(Response::Refused(shorten(refusal)));
        }
        let caught_up = matches!(request, Request::Query { .. }) && self.is_ready(&request)?;
        Ok(match request {
            Request::Endorse { ledger, certificates, proposals, .. } => {
                self.endorser.endorse(&ledger, &certificates, &proposals, now, checking)?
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
                Response::Recorded(self.lane.receive(&ledger, calls, now, checking)?)
            }
            Request::Lookup { ledger, ids, .. } => Response::Recorded(self.lane.lookup(&ledger, &ids)?),
            Request::Query { ledger, queries, .. } => self.query(&ledger, queries, caught_up, now)?,
            Request::Schema { ledger } => self.schema(&ledger)?,
            Request::Amendments { from } => {
                let governance = self.membership.governance();
                let run = governance.network.amendments().iter().take(governance.config.epoch as usize);
                Response::Amendments(run.skip(from as usize).take(256).cloned().collect())
            }
            Request::Status { digests } => Response::Status(self.explorer.status(&self.lane, digests)?),
            Request::Counted { ledger, scope, id } => self.counted(&ledger, &scope, id)?,
            Request::Fetch { ledger, ids, certificates } => {
                Response::Bundle(self.replication.fetch(&ledger, &ids, certificates, FETCH_READ_BYTES)?)
            }
            Request::Certificates { ids } => {
                let known = ids.iter().filter_map(|id| self.membership.certificates.get(id).transpose());
                Response::Certificates(
                    known.map(|known| Ok(known?.certificate.clone())).collect::<Result<_, Fault>>()?,
                )
            }
            Request::Blocks { incarnation, .. } if incarnation > self.owner.incarnation => {
                Response::Blocks(Vec::new())
            }
            Request::Blocks { ledger, after, .. } => self.with_chain((&ledger, after), |view| {
                own_blocks(view, &ledger, after).map(Response::Blocks)
            })?,
            Request::Mirror { ledger, org, after } => {
                Response::Blocks(mirrored_blocks(&*self.store, &ledger, org, after)?)
            }
            Request::Heads { org, incarnation } => {
                Response::Headers(self.replication.held_heads(org, incarnation)?)
            }
            Request::Survey { heights, third } => Response::Survey {
                position: self.lane.position(),
                roots: self.replication.roots()?,
                headers: self.replication.own_headers(heights)?,
                hearsay: self.replication.held_heads(third, 0)?,
            },
            Request::Slots { ledger, prefixes } => {
                Response::Slots(self.replication.slots(&ledger, prefixes)?)
            }
            Request::Explore { ledger, after, limit, .. } => self.with_chain((&ledger, after), |view| {
                self.explorer.explore(view, &ledger, after, limit).map(Response::Explored)
            })?,
            Request::Forks => Response::Forks(self.explorer.forks()?),
            Request::Log { after } => self.log_after(after)?,
            Request::Announce { .. } | Request::Engine { .. } | Request::Push { .. } => Response::Done,
            Request::Formats => Response::Formats(FormatRange::SPOKEN),
            Request::Anchor { ledger, entry } => Response::Anchor(self.chains.anchor(&ledger, &entry)?),
            Request::Latest { ledger, clients } => {
                let ids = latest_since(&*self.store, &ledger, &clients)?;
                // The asker would take one that is left out for one that does not exist.
                let bundle = self.replication.fetch(&ledger, &ids, true, usize::MAX)?;
                Response::Latest { epoch: self.membership.config().epoch, bundle }
            }
            Request::Events { ledger, after, limit, .. } => self.with_chain((&ledger, after), |view| {
                let blocks = self.explorer.explore(view, &ledger, after, limit)?;
                Ok(Response::Events(blocks.into_iter().map(ExploredBlock::into_events).collect()))
            })?,
            Request::Attachments { ledger, queries, ids } => self.attachments(&ledger, queries, ids, now)?,
            Request::Call { ledger, id } => {
                Response::Call(find_call(&*self.store, &self.owner.network, &ledger, id)?.map(Box::new))
            }
            Request::Executions { ledger, ids } => Response::Executions(self.executions(&ledger, &ids)?),
            Request::Emitted { ledger, ids } => Response::Emitted(self.emitted(&ledger, &ids)?),
            Request::Revoked { client } => {
                Response::Revoked(self.membership.governance().revoked.get(&client).copied())
            }
            Request::Module { hash } => Response::Module(self.store.load(&MODULES.with(&hash))?),
            Request::Outlines { sets } => Response::Outlines(self.lane.held_sets().outlines(&sets)?),
            Request::Pages { pages } => Response::Pages(self.lane.held_sets().pages(&pages)?),
            Request::Checkpoint => self.latest_checkpoint()?,
            Request::Piece { checkpoint, index } => {
                Response::Piece(self.store.load(&PIECES.with(&checkpoint).with(&index))?)
            }
        })
    }

    /// Whether all that a request would wait for is there. One that will be refused waits for nothing, but a later
    /// epoch may bring a query's ledger.
    pub fn is_ready(&self, request: &Request) -> Result<bool, Fault> {
        let has_version =
            |ledger, version| Ok::<_, Fault>(version == 0 || self.store.head(ledger)?.version >= version);
        Ok(match request {
            Request::Query { epoch, .. } if *epoch > self.membership.config().epoch => false,
            _ if self.check_request(request).is_err() => true,
            Request::Endorse { ledger, version, proposals, .. } => {
                let epoch = self.membership.config().epoch;
                proposals.iter().all(|proposal| proposal.epoch <= epoch) && has_version(ledger, *version)?
            }
            Request::Query { ledger, version, after, .. } => {
                has_version(ledger, *version)? && self.has_all(ledger, after)?
            }
            Request::Lookup { ledger, ids, wait: true } => self.has_all(ledger, ids)?,
            Request::Explore { ledger, after, wait: true, .. }
            | Request::Events { ledger, after, wait: true, .. } => {
                self.store.head(ledger)?.block.height > *after
            }
            _ => true,
        })
    }

    fn has_all(&self, ledger: &str, ids: &[TxId]) -> Result<bool, Fault> {
        if self.lane.holds(ids).contains(&true) {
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
            Request::Lookup { ledger, ids, .. }
            | Request::Fetch { ledger, ids, .. }
            | Request::Executions { ledger, ids }
            | Request::Emitted { ledger, ids } => (Some(ledger), ids.len()),
            Request::Query { ledger, after, queries, .. } => (Some(ledger), after.len().max(queries.len())),
            Request::Attachments { ledger, queries, ids } => (Some(ledger), ids.len().max(queries.len())),
            Request::Counted { ledger, .. }
            | Request::Call { ledger, .. }
            | Request::Events { ledger, .. }
            | Request::Explore { ledger, .. }
            | Request::Anchor { ledger, .. } => (Some(ledger), 0),
            Request::Latest { ledger, clients } => (Some(ledger), clients.len()),
            Request::Certificates { ids } => (None, ids.len()),
            Request::Outlines { sets } => (None, sets.len()),
            Request::Pages { pages } => (None, pages.len()),
            Request::Survey { heights, .. } => (None, heights.len()),
            Request::Slots { prefixes, .. } if prefixes.len() > MAX_SLOTS_ASKED => {
                let cause = format!("a request lists at most {MAX_SLOTS_ASKED} slots");
                return Err(Refusal::new(Refusal::TOO_LARGE, cause));
            }
            Request::Slots { ledger, .. } => (Some(ledger), 0),
            _ => (None, 0),
        };
        if items > MAX_BATCH {
            return Err(Refusal::new(
                Refusal::TOO_LARGE,
                format!("a request lists at most {MAX_BATCH} items"),
            ));
        }
        chain.map_or(Ok(()), |chain| self.membership.network().current().check_chain(chain))
    }
}

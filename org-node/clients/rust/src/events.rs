//! A ledger's events, read from one organisation's chain and confirmed by others.
//!
//! Organisations commit in different orders, so a place in the stream belongs to one of them. The client keeps no
//! state: any process can go on from any cursor.

use std::{fmt, str::FromStr};

use orderless_ledger::{
    BlockEvents, ClientId, Format, OrgId, Refusal, Timestamp, TxId,
    abi::Event,
    wire::{Request, Response},
};

use crate::{
    Client, Error,
    canvass::{Answer, Canvass},
    confirm::Confirmed,
    latency::RequestKind,
    limits::EVENT_BLOCKS,
};

/// A place in one organisation's chain: just after an event, or after a whole block. Its text can be stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cursor {
    org: OrgId,
    height: u64,
    /// How many of the block's events have been read, or [`WHOLE`].
    events: u32,
    /// The organisation's, when the cursor was given out. A restore may write other blocks at the same heights.
    incarnation: u32,
}

const WHOLE: u32 = u32::MAX;

impl Cursor {
    /// The organisation whose chain it names.
    pub fn org(&self) -> OrgId {
        self.org
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}-{}-{}", self.org.0, self.incarnation, self.height)?;
        if self.events == WHOLE { Ok(()) } else { write!(formatter, "-{}", self.events) }
    }
}

impl FromStr for Cursor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let read = || {
            let mut parts = text.split('-');
            let org = OrgId(parts.next()?.parse().ok()?);
            let incarnation = parts.next()?.parse().ok()?;
            let height = parts.next()?.parse().ok()?;
            let events = parts.next().map_or(Some(WHOLE), |events| events.parse().ok())?;
            parts.next().is_none().then_some(Self { org, height, events, incarnation })
        };
        read().ok_or_else(|| Error::refused("bad_cursor", "that is not the id of an event, such as 1-0-42-1"))
    }
}

/// One event.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// The place just after it.
    pub cursor: Cursor,
    /// The transaction, call or seal that emitted it.
    pub tx: TxId,
    /// The caller.
    pub client: ClientId,
    /// Its name and data.
    pub event: Event,
    /// The client that it is addressed to, unless it is for all.
    pub to: Option<ClientId>,
    /// For a coordination-free call the caller's own clock, which may be wrong. Otherwise lane time.
    pub time: Timestamp,
    /// Whether this takes back an earlier notice, since a seal has left its transaction out.
    pub retracted: bool,
}

/// One event, whose caller a private ledger may hide.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Emitted {
    /// The place just after it.
    pub cursor: Cursor,
    /// The transaction, call or seal that emitted it.
    pub tx: TxId,
    /// The caller. A private ledger names it only to itself and to auditors.
    pub client: Option<ClientId>,
    /// Its name and data.
    pub event: Event,
    /// The client that it is addressed to, unless it is for all.
    pub to: Option<ClientId>,
    /// For a coordination-free call the caller's own clock, which may be wrong. Otherwise lane time.
    pub time: Timestamp,
    /// Whether this takes back an earlier one, since a seal has left its transaction out.
    pub retracted: bool,
}

impl Client {
    /// The present end of the chain of an organisation that answers.
    pub async fn latest(&self, ledger: &str) -> Result<Cursor, Error> {
        let context = self.shared.context(ledger).await?;
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, context.deadline);
        loop {
            match canvass.next(1, |_| Some((Request::Status { digests: false }, ()))).await? {
                Some(Answer { peer, response: Response::Status(status), .. }) => {
                    self.shared.catch_up(status.epoch, context.deadline).await;
                    let incarnation =
                        self.network().current().member(peer.id()).map(|member| member.incarnation);
                    match status.ledgers.iter().find(|chain| chain.name == ledger) {
                        Some(chain) if incarnation == Some(status.incarnation) => {
                            let org = peer.id();
                            let height = chain.height;
                            let incarnation = status.incarnation;
                            return Ok(Cursor { org, height, events: WHOLE, incarnation });
                        }
                        _ => canvass.note(&peer, "it is in another epoch"),
                    }
                }
                Some(Answer { peer, .. }) => canvass.blame_misfit(&peer),
                None => {}
            }
        }
    }

    /// The start of the chain of an organisation that answers, or of what it has not pruned.
    pub async fn earliest(&self, ledger: &str) -> Result<Cursor, Error> {
        let latest = self.latest(ledger).await?;
        let network = self.network();
        let member =
            network.current().member(latest.org).filter(|_| network.current().format > Format::FIRST);
        let Some(member) = member else { return Ok(Cursor { height: 0, ..latest }) };
        Ok(Cursor { height: self.archived_block(&member.name, ledger).await?.height, ..latest })
    }

    /// The next events in the chain, and the cursor to go on from. With none yet it waits a moment, and
    /// then returns none. Other organisations confirm each, so the cursor's own can withhold or repeat events, but
    /// invent none.
    ///
    /// After [`Error::Unavailable`] try the same cursor again. If its organisation has been restored or removed,
    /// the refusal is `cursor_lost`. A private ledger hides callers, so there use [`Self::emitted`].
    ///
    /// ```no_run
    /// # async fn example(client: orderless_client::Client) -> Result<(), orderless_client::Error> {
    /// let mut cursor = client.latest("auction").await?;
    /// loop {
    ///     let (notices, next) = client.events("auction", cursor).await?;
    ///     notices.iter().for_each(|notice| println!("{}", notice.event.name));
    ///     cursor = next;
    /// }
    /// # }
    /// ```
    pub async fn events(&self, ledger: &str, after: Cursor) -> Result<(Vec<Notice>, Cursor), Error> {
        let (emitted, cursor) = self.emitted(ledger, after).await?;
        let notices =
            emitted.into_iter().map(|Emitted { cursor, tx, client, event, to, time, retracted }| {
                Some(Notice { cursor, tx, client: client?, event, to, time, retracted })
            });
        let notices = notices.collect::<Option<_>>().ok_or_else(|| {
            let message =
                format!("ledger {ledger} is private and hides its callers; read its events with `emitted`");
            Error::refused(Refusal::PRIVATE_LEDGER, message)
        })?;
        Ok((notices, cursor))
    }

    /// Like [`Self::events`], for any ledger. A private one leaves out the events addressed to other clients, unless
    /// the session is an auditor's, and gives the time in whole seconds where it hides the caller.
    pub async fn emitted(&self, ledger: &str, after: Cursor) -> Result<(Vec<Emitted>, Cursor), Error> {
        let context = self.shared.context(ledger).await?;
        let source = || {
            let peers = self.shared.view().peers;
            let found = peers.iter().find(|peer| peer.id() == after.org);
            found.filter(|peer| peer.member().incarnation == after.incarnation).cloned()
        };
        let lost = || {
            let message = format!("the chain of {} that this place is in is gone; start again", after.org);
            Error::refused("cursor_lost", message)
        };
        if source().is_none() {
            self.shared.refresh(context.deadline).await?;
        }
        let height = if after.events == WHOLE { after.height } else { after.height.saturating_sub(1) };
        let confirmed =
            self.events_in_blocks(&context, &*source().ok_or_else(lost)?, height, EVENT_BLOCKS, true).await;
        // A restored or removed organisation shows by blocks of a later epoch, or by having none.
        if confirmed.as_ref().map_or(true, |confirmed| confirmed.blocks.is_empty()) {
            self.shared.refresh(context.deadline).await.ok();
        }
        source().ok_or_else(lost)?;
        let mut notices = Vec::new();
        let mut cursor = after;
        let Confirmed { blocks, void } = confirmed?;
        let is_due =
            |notice: &Emitted| notice.cursor > after && !void.contains(&(notice.tx, notice.retracted));
        for block in blocks {
            cursor = Cursor { height: block.signed.header.height, events: WHOLE, ..after };
            notices.extend(notices_in(block, cursor).into_iter().filter(is_due));
        }
        Ok((notices, cursor))
    }
}

fn notices_in(block: BlockEvents, start: Cursor) -> Vec<Emitted> {
    let mut hidden = block.hidden.into_iter().peekable();
    let mut number = 0;
    let mut notices = Vec::new();
    for entry in block.entries {
        let client = entry.called.map(|called| called.client);
        for event in entry.events {
            number += 1;
            while hidden.next_if_eq(&number).is_some() {
                number += 1;
            }
            let (event, to) = event.opened();
            notices.push(Emitted {
                cursor: Cursor { events: number, ..start },
                tx: entry.id,
                client: client.clone(),
                event,
                to,
                time: entry.time,
                retracted: entry.retracted,
            });
        }
    }
    notices
}

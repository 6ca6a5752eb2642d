//! Slips that the contract would take at their word.

use orderless_client::Error;
use orderless_ledger::{ClientId, Json, Refusal};
use orderless_market::{Line, Position, Standing};
use orderless_sdk::{Money, Page};
use serde_json::{Value, json};

use crate::saleroom::Saleroom;

const AMOUNTS: [&str; 5] = ["start", "reserve", "buy_now", "max", "amount"];
const HISTORY_ROWS: u32 = 1000;

impl Saleroom<'_> {
    /// Refuses a call before any of it is sent.
    pub(crate) async fn check(&self, function: &str, arguments: &Json) -> Result<(), Error> {
        let Ok(fields) = arguments.parse::<Value>() else { return Ok(()) };
        check_amounts(&fields)?;
        let Some(lot) = fields["lot"].as_str() else { return Ok(()) };
        match (function, fields["bidder"].as_str()) {
            // The contract would refuse it too, but only after every organisation had read it.
            ("late_bid", _) if self.sealing(lot).await?.kind.is_sealed() => Err(Refusal::new(
                "not_last_call",
                format!("{lot:?} is sealed, and has no last call: use bid"),
            )
            .into()),
            ("strike", Some(bidder)) => self.check_strike(lot, bidder).await,
            _ => Ok(()),
        }
    }

    /// Says why a bid that has just been made on an English lot does not lead, if it does not.
    pub async fn bid_warning(&self, arguments: &Json) -> Option<String> {
        let fields: Value = arguments.parse().ok()?;
        let bid: Money = serde_json::from_value(fields["max"].clone()).ok()?;
        let Standing { lot, position, max, .. } =
            self.query("standing", json!({"lot": fields["lot"]})).await.ok()?;
        let price = lot.price?;
        match position {
            _ if max > Some(bid) => Some(format!("your maximum stays {}, since it can only rise", max?)),
            Position::Outbid => Some(format!("you are outbid: the price is {price}")),
            Position::TiedLater => Some(format!("another bidder gave {price} before you, and so leads")),
            _ => None,
        }
    }

    /// An ordered function cannot see the bids, so the contract would put a strike on record for any name.
    async fn check_strike(&self, lot: &str, bidder: &str) -> Result<(), Error> {
        let found = self.lot(lot).await?;
        if found.kind.is_sealed() || found.seller != *self.identity.client() {
            return Ok(());
        }
        let bidder: ClientId = self.reader().resolve(self.identity.client(), bidder).await?;
        if found.leader.as_ref() == Some(&bidder) {
            return Ok(());
        }
        let mut after = None;
        loop {
            let arguments = json!({"lot": lot, "after": after, "limit": HISTORY_ROWS});
            let page: Page<u32, Line> = self.query("history", arguments).await?;
            if page.items.iter().any(|line| line.bidder == bidder) {
                return Ok(());
            }
            if page.next <= after {
                let message = format!("the history of {lot:?} shows no bid by {bidder}; check the name");
                return Err(Refusal::new("unknown_bidder", message).into());
            }
            after = page.next;
        }
    }
}

/// `Money` reads `1.500` as one and a half, where many mean fifteen hundred.
fn check_amounts(fields: &Value) -> Result<(), Refusal> {
    for name in AMOUNTS {
        if let Some((whole, fraction)) = fields[name].as_str().and_then(|text| text.trim().split_once('.'))
            && (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && fraction.len() == 3
            && whole.bytes().chain(fraction.bytes()).all(|digit| digit.is_ascii_digit())
        {
            let message = format!(
                "{name}: {whole}.{fraction} could be read in two ways; write {whole}{fraction}, or at most two decimals"
            );
            return Err(Refusal::new(Refusal::BAD_ARGUMENTS, message));
        }
    }
    fields["lots"].as_array().into_iter().flatten().try_for_each(check_amounts)
}

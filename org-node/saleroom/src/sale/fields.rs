//! What a sale's columns can hold, and the headings by which people call them.

use std::{fmt, str::FromStr};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// An argument of the market's `list`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "SaleField")]
pub enum Field {
    Lot,
    Title,
    Description,
    Picture,
    Sale,
    Kind,
    Currency,
    Start,
    Reserve,
    BuyNow,
    Steps,
    OpensAt,
    ClosesAt,
    SoftCloseSeconds,
    EarlyClose,
    Settle,
}

/// Each field's name, and its other headings as [`bare`] leaves them, the surest first. `price` and `estimate` are
/// left out: they could be any of the amounts.
const FIELDS: [(Field, &str, &str); 16] = [
    (
        Field::Lot,
        "lot",
        "lotno lotnr lotnumber lotnum lotid los losnr losnummer nodelot ndelot lote itemno no nr id",
    ),
    (Field::Title, "title", "lottitle itemtitle itemname item name titel titre titulo título bezeichnung"),
    (Field::Description, "description", "lotdescription itemdescription details beschreibung descripción"),
    (Field::Picture, "picture", "pictureurl picturelink image imageurl imagelink photo photourl bild foto"),
    (Field::Sale, "sale", "salename"),
    (Field::Kind, "kind", "auctiontype lotkind"),
    (Field::Currency, "currency", "währung devise moneda"),
    (
        Field::Start,
        "start",
        "startingprice startprice startingbid startbid openingbid openingprice openbid minimumbid minbid \
         startpreis ausruf miseàprix prixdedépart preciodesalida",
    ),
    (
        Field::Reserve,
        "reserve",
        "reserveprice reserveamount vendorreserve mindestpreis limit prixderéserve preciodereserva",
    ),
    (Field::BuyNow, "buy_now", "buynowprice buyitnow buyitnowprice sofortkauf sofortkaufpreis achatimmédiat"),
    (Field::Steps, "steps", "step increment increments bidincrement bidstep"),
    (Field::OpensAt, "opens_at", "opens openingtime opentime startsat starttime startdate"),
    (
        Field::ClosesAt,
        "closes_at",
        "closes close closing closingtime closetime closingdate ends endsat end endtime enddate deadline ende",
    ),
    (Field::SoftCloseSeconds, "soft_close_seconds", "softclose"),
    (Field::EarlyClose, "early_close", ""),
    (Field::Settle, "settle", ""),
];

impl Field {
    pub fn all() -> impl Iterator<Item = Self> {
        FIELDS.iter().map(|(field, ..)| *field)
    }

    /// The argument's name.
    pub fn word(self) -> &'static str {
        self.names().0
    }

    fn names(self) -> (&'static str, &'static str) {
        let (_, word, headings) = FIELDS.iter().find(|(field, ..)| *field == self).expect("all are there");
        (word, headings)
    }

    /// Whether a heading that is not known might mean this field. Only terms that would be costly to lose are asked about.
    pub(super) fn might_be(self, heading: &str) -> bool {
        let heading = bare(without_unit(heading));
        let has_any = |parts: &[&str]| parts.iter().any(|part| heading.contains(part));
        match self {
            Self::Reserve => has_any(&["reserv", "réserv", "minimum", "mindest"]),
            Self::BuyNow => has_any(&["buynow", "buyitnow", "buyout", "sofort"]),
            Self::ClosesAt => has_any(&["closing", "closes", "deadline"]),
            Self::Kind => ["type", "format"].contains(&heading.as_str()) || has_any(&["sealed"]),
            _ => false,
        }
    }

    /// How surely a heading means this field, from 0 for the surest.
    pub(super) fn rank(self, heading: &str) -> Option<usize> {
        let heading = bare(without_unit(heading));
        let (word, others) = self.names();
        let word = bare(word);
        [word.as_str()].into_iter().chain(others.split_whitespace()).position(|known| known == heading)
    }
}

/// `Reserve (EUR)` and `Reserve [€]` are `Reserve`.
fn without_unit(heading: &str) -> &str {
    heading.split_once(['(', '[']).map_or(heading, |(name, _)| name)
}

/// The letters and digits, in lower case.
pub(super) fn bare(text: &str) -> String {
    orderless_spelling::tidy(text).to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect()
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.word())
    }
}

impl FromStr for Field {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::all().find(|field| bare(field.word()) == bare(text)).ok_or_else(|| {
            let words: Vec<&str> = Self::all().map(Self::word).collect();
            format!("a lot has no {text:?}, only {}", words.join(", "))
        })
    }
}

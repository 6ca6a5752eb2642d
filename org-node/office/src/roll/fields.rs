//! What a roll's columns can hold, and the headers by which people call them.

use std::{fmt, str::FromStr};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What a column is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "RollField")]
pub enum Field {
    Voter,
    Email,
    Name,
    FirstName,
    LastName,
    Weight,
    Language,
}

impl Field {
    pub const ALL: [Self; 7] =
        [Self::Voter, Self::Email, Self::Name, Self::FirstName, Self::LastName, Self::Weight, Self::Language];

    pub fn word(self) -> &'static str {
        match self {
            Self::Voter => "voter",
            Self::Email => "email",
            Self::Name => "name",
            Self::FirstName => "first_name",
            Self::LastName => "last_name",
            Self::Weight => "weight",
            Self::Language => "language",
        }
    }

    /// The surest first, as [`bare`] leaves them. `no` and `nr` are left out: they often just number the rows.
    fn headers(self) -> &'static str {
        match self {
            Self::Voter => {
                "voter voterid voterno voternumber memberid memberno membernr membernumber membershipid \
                 membershipno membershipnumber employeeid employeeno employeenumber staffid staffnumber \
                 studentid studentnumber mitgliedsnummer mitgliedsnr mitgliedernummer mitgliedernr mitgliedsid \
                 personalnummer personalnr numerodadherent numeroadherent ndadherent nadherent nodadherent \
                 numerodemembre ndemembre nodemembre matricule identifiant electeur numerodesocio nodesocio \
                 ndesocio nosocio nsocio numerodeafiliado nodeafiliado ndeafiliado votante id"
            }
            Self::Email => {
                "email emailaddress mail courriel adressecourriel adresseemail adressemail adresseelectronique \
                 courrierelectronique mel emailadresse mailadresse correo correoelectronico correoe \
                 direcciondecorreo direcciondecorreoelectronico"
            }
            Self::Name => {
                "name fullname membername votername displayname nomcomplet nometprenom nomprenom prenomnom nom \
                 vollstandigername nombrecompleto nombreyapellidos apellidosynombre nombre"
            }
            Self::FirstName => "firstname givenname forename first prenom vorname",
            Self::LastName => {
                "lastname surname familyname last nomdefamille nachname familienname apellidos apellido"
            }
            Self::Weight => {
                "weight voteweight votingweight weighting votes shares poids voix nombredevoix gewicht \
                 stimmgewicht gewichtung stimmen anteile peso votos"
            }
            Self::Language => "language lang locale preferredlanguage langue sprache idioma lengua",
        }
    }

    /// How surely a header means this field, from 0 for the surest.
    pub(super) fn rank(self, bare_header: &str) -> Option<usize> {
        self.headers().split(' ').position(|known| known == bare_header)
    }
}

/// A header's letters and digits, in lower case and without the accents of our four languages.
pub(super) fn bare(header: &str) -> String {
    let plain = |letter| match letter {
        'á' | 'à' | 'â' | 'ä' => 'a',
        'é' | 'è' | 'ê' => 'e',
        'í' | 'î' => 'i',
        'ó' | 'ô' | 'ö' => 'o',
        'ú' | 'ü' => 'u',
        other => other,
    };
    orderless_spelling::fold(header).chars().filter(|letter| letter.is_alphanumeric()).map(plain).collect()
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.word())
    }
}

impl FromStr for Field {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|field| bare(field.word()) == bare(text));
        found.ok_or_else(|| format!("a roll has no {text:?}, only {}", Self::ALL.map(Self::word).join(", ")))
    }
}

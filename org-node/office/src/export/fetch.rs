//! Gathering an export from the organisations. None is trusted: what one gives must have the certified hash.

use orderless_elections::{Ballot, RollLine, limits::MAX_KEYS};
use orderless_ledger::Hash;
use orderless_sdk::Page;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;

use super::{
    BALLOTS_FILE, CERTIFICATE_FILE, Export, FORMAT, MANIFEST_FILE, Manifest, NETWORK_FILE, Papers, README,
    README_FILE, ROLL_FILE, TERMS_FILE, blt, verify::sha256,
};
use crate::{Elections, Error, Result, ledger::misfit, life::certified};

const PAGE_ROWS: u32 = 1000;

/// A listing, and its text as a line of JSON for each row.
type Listing<T> = (Vec<T>, Vec<u8>);

impl Elections {
    /// The export of an election whose result is final. The caller still has to verify it.
    pub async fn export(&self, election: &str) -> Result<Export> {
        if self.election(election).await?.cancelled.is_some() {
            return Err(Error::refused(
                "cancelled",
                format!("{election:?} was cancelled, so it has no count"),
            ));
        }
        let certificate = self.certificate(election).await?;
        let result = certified(&certificate)?;
        let terms = self.notice(election).await?.terms.ok_or_else(|| misfit("the election has no terms"))?;
        let ((roll, roll_text), (ballots, ballots_text)) = futures::try_join!(
            self.certified_listing::<RollLine>(election, "roll", result.roll_sha256),
            self.certified_listing::<Ballot>(election, "ballots", result.ballots_sha256),
        )?;

        let papers = Papers::new(&terms, roll, ballots).map_err(misfit)?;
        let manifest = json!(Manifest { format: FORMAT, election: election.into() });
        let files = [
            (MANIFEST_FILE, format!("{manifest:#}\n").into_bytes()),
            (README_FILE, README.into()),
            (NETWORK_FILE, self.client().network().to_json().into()),
            (CERTIFICATE_FILE, certificate.to_json().into()),
            (TERMS_FILE, terms.into()),
            (ROLL_FILE, roll_text),
            (BALLOTS_FILE, ballots_text),
        ];
        let mut export = Export(files.map(|(name, bytes)| (name.into(), bytes)).into());
        export.0.extend(blt::files(&papers).into_iter().map(|(name, text)| (name, text.into())));
        Ok(export)
    }

    /// Asks whoever answers first, and if that one lags or lies, each in turn.
    async fn certified_listing<T: Serialize + DeserializeOwned>(
        &self,
        election: &str,
        function: &str,
        certified: Option<Hash>,
    ) -> Result<Listing<T>> {
        let network = self.client().network();
        let members = network.current().members.iter().map(|member| Some(member.name.as_str()));
        let orgs: Vec<Option<&str>> = [None].into_iter().chain(members).collect();
        let mut failure = misfit(format!("no organisation gives the certified {function}"));
        for org in orgs {
            match self.listing(org, election, function).await {
                Ok((rows, text)) if Some(sha256(&text)) == certified => return Ok((rows, text)),
                Ok(_) => {}
                Err(error @ Error::Ledger(orderless_client::Error::Refused(_))) if org.is_none() => {
                    failure = error
                }
                Err(_) => {}
            }
        }
        Err(failure)
    }

    async fn listing<T: Serialize + DeserializeOwned>(
        &self,
        org: Option<&str>,
        election: &str,
        function: &str,
    ) -> Result<Listing<T>> {
        let mut rows = Vec::new();
        let mut text = Vec::new();
        let mut after: Option<Hash> = None;
        while rows.len() as u64 <= MAX_KEYS {
            let arguments = json!({"election": election, "after": after, "limit": PAGE_ROWS});
            let page: Page<Hash, T> = match org {
                Some(org) => self.query_org(org, function, arguments).await?,
                None => self.query(function, arguments).await?,
            };
            for row in &page.items {
                serde_json::to_writer(&mut text, row).expect("it has only text keys");
                text.push(b'\n');
            }
            after = page.next.filter(|_| !page.items.is_empty());
            rows.extend(page.items);
            if after.is_none() {
                break;
            }
        }
        Ok((rows, text))
    }
}

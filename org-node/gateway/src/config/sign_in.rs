//! The `[sign_in]` table of `gateway.toml`.

use std::{path::PathBuf, time::Duration};

use orderless_office::{Error, register::SignInBy};
use serde::Deserialize;

use crate::{limits::MAX_TOKEN_LIFETIME, outbound::safe_url};

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SignInSettings {
    pub issuer: String,
    pub client_id: String,
    pub client_secret_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
    /// What people know the provider as.
    name: Option<String>,
    /// Those beside `openid`.
    #[serde(default = "usual_scopes")]
    pub scopes: Vec<String>,
    /// The pages of applications that may sign people in.
    #[serde(default)]
    pub return_urls: Vec<String>,
    #[serde(default = "usual_token_hours")]
    token_hours: u32,
    /// What a new identity's name starts with.
    #[serde(default = "usual_name_claim")]
    pub name_claim: String,
    /// What holds a voter's id on a roll.
    pub voter_id_claim: Option<String>,
    /// For a provider that never says whether it has verified an address.
    #[serde(default)]
    pub trust_email: bool,
    /// Who gets a token. Voters need none.
    #[serde(default)]
    pub allow: Vec<Rule>,
}

/// With no claim it takes everyone who can sign in.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rule {
    pub role: Granted,
    pub claim: Option<String>,
    pub value: Option<String>,
}

/// A token's role, the lower first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Granted {
    User,
    Application,
}

fn usual_scopes() -> Vec<String> {
    vec!["email".into(), "profile".into()]
}

fn usual_token_hours() -> u32 {
    12
}

fn usual_name_claim() -> String {
    "preferred_username".into()
}

impl SignInSettings {
    pub fn check(&self) -> Result<(), String> {
        let issuer = safe_url(&self.issuer).map_err(|cause| format!("`sign_in.issuer` {cause}"))?;
        if issuer.query().is_some() || self.issuer.contains("/.well-known/") {
            return Err("`sign_in.issuer` has too much; end it before any /.well-known or ?".into());
        }
        if self.client_id.trim().is_empty() {
            return Err("`sign_in.client_id` is empty; copy it from the provider".into());
        }
        for url in &self.return_urls {
            safe_url(url).map_err(|cause| format!("`sign_in.return_urls` has {url:?}, which {cause}"))?;
        }
        let most = MAX_TOKEN_LIFETIME.as_secs() / 3600;
        if !(1..=most).contains(&self.token_hours.into()) {
            let hours = self.token_hours;
            return Err(format!("`sign_in.token_hours` is {hours}; choose a number from 1 to {most}"));
        }
        self.allow.iter().try_for_each(Rule::check)
    }

    /// Refuses a roll whose voters could not sign in with these settings.
    pub fn check_for_voters(settings: Option<&Self>, by: SignInBy) -> Result<(), Error> {
        let lacking = match settings {
            None => "a [sign_in] table",
            Some(settings) if settings.voter_claim(by).is_none() => "`sign_in.voter_id_claim`",
            Some(_) => return Ok(()),
        };
        Err(Error::refused("no_sign_in", format!("no voter could sign in until gateway.toml has {lacking}")))
    }

    /// The claim that must match a voter's entry.
    pub fn voter_claim(&self, by: SignInBy) -> Option<&str> {
        match by {
            SignInBy::Email => Some("email"),
            SignInBy::Id => self.voter_id_claim.as_deref(),
        }
    }

    pub fn name(&self) -> String {
        let host = || safe_url(&self.issuer).ok()?.host_str().map(String::from);
        self.name.clone().filter(|name| !name.trim().is_empty()).or_else(host).unwrap_or_default()
    }

    pub fn token_lifetime(&self) -> Duration {
        Duration::from_secs(u64::from(self.token_hours) * 3600)
    }
}

impl Rule {
    fn check(&self) -> Result<(), String> {
        if self.claim.is_some() != self.value.is_some() {
            return Err("`claim` and `value` of `sign_in.allow` go together; give both or neither".into());
        }
        if self.claim.is_none() && self.role == Granted::Application {
            return Err("`sign_in.allow` would let everyone enrol users; add a `claim` and a `value`".into());
        }
        Ok(())
    }
}

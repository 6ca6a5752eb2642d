//! The users that applications have enrolled.
//!
//! An application gets tokens only for names that it enrolled itself. Otherwise asking for `admin`, or for another
//! application's user, would let a token act as someone else.

mod file;
mod sql;

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    sync::Arc,
    time::Duration,
};

use axum::http::StatusCode;
use orderless_client::{Home, Validity};
use orderless_ledger::{ClientId, Refusal};
use redb::WriteTransaction;
use serde_json::json;

use crate::{
    GatewayError, Issued, Role, Tokens,
    problem::Problem,
    store::{Backend, Group, Postgres, Store, Stored, blocking, copier, wait},
};

pub(crate) struct Enrolment {
    pub application: ClientId,
    pub user: ClientId,
    pub role: Role,
    pub lifetime: Duration,
}

pub(crate) struct Enrolled {
    pub is_new: bool,
    pub issued: Issued,
}

pub(crate) struct Users {
    backend: Backend,
    home: Home,
    enrolments: Group<Enrolment, Option<Enrolled>>,
}

impl Users {
    pub fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
        file::create_tables(transaction)
    }

    pub fn new(backend: Backend, home: Home, tokens: Arc<Tokens>) -> Self {
        let written = backend.clone();
        let wallet = home.clone();
        let enrol = move |wanted: Vec<Enrolment>| enrol_all(&written, &wallet, &tokens, &wanted);
        Self { backend, home, enrolments: Group::start(enrol) }
    }

    /// Copies a file's users to a database, and counts them.
    pub fn copy(store: &Store, database: &Postgres) -> Result<usize, GatewayError> {
        let mut users = copier!(database, "users");
        store.each(file::OWNERS, |user, application| {
            Ok(users.add(json!({"client": user, "application": application}))?)
        })?;
        Ok(users.finish()?)
    }

    pub async fn enrol(&self, enrolment: Enrolment) -> Result<Enrolled, Problem> {
        self.check_certificate(&enrolment).await?;
        let user = enrolment.user.clone();
        self.enrolments.run(enrolment).await?.ok_or_else(|| name_taken(&user))
    }

    /// A token would be of no use to a user whose certificate has come to an end.
    async fn check_certificate(
        &self,
        Enrolment { application, user, .. }: &Enrolment,
    ) -> Result<(), Problem> {
        let home = self.home.clone();
        let wanted = user.clone();
        let validity = move || Ok(home.find(&wanted)?.map(|found| Validity::of(&found, &home.network())));
        let state = match blocking(validity).await? {
            None | Some(Validity::Valid) => return Ok(()),
            Some(Validity::Expired) => "has expired",
            Some(_) => "is from a former issuer key",
        };
        if !self.belongs_to(user, application).await? {
            return Err(name_taken(user));
        }
        let detail = format!(
            "the certificate of {user} {state}; the gateway's operator renews it with `orderless identity renew --all`"
        );
        Err(Refusal::new(Refusal::BAD_CERTIFICATE, detail).into())
    }

    pub async fn belongs_to(&self, user: &ClientId, application: &ClientId) -> Result<bool, Problem> {
        let backend = self.backend.clone();
        let user = user.to_string();
        let owner = blocking(move || Ok(owners_of(&backend, vec![user])?.into_values().next())).await?;
        Ok(owner.is_some_and(|owner| owner == application.as_str()))
    }

    /// An application's users in order of id, from the first after `after`.
    pub async fn list(
        &self,
        application: &ClientId,
        after: String,
        limit: usize,
    ) -> Result<Vec<String>, Problem> {
        let application = application.to_string();
        match self.backend.clone() {
            Backend::File(store) => {
                blocking(move || {
                    store.read(|transaction| file::list(transaction, &application, &after, limit))
                })
                .await
            }
            Backend::Postgres(database) => Ok(sql::list(&database, &application, &after, limit).await?),
        }
    }
}

pub(crate) fn name_taken(user: &ClientId) -> Problem {
    let detail = format!("{user} exists, and is not one of this application's users; choose another name");
    Problem::new(StatusCode::CONFLICT, "name_taken", detail)
}

/// The name is claimed before its key is made, so that a crash in between leaves it with its application.
fn enrol_all(
    backend: &Backend,
    home: &Home,
    tokens: &Tokens,
    wanted: &[Enrolment],
) -> Result<Vec<Option<Enrolled>>, Problem> {
    let claims = claim_all(backend, home, wanted)?;
    let granted = || wanted.iter().zip(&claims).filter_map(|(enrolment, claim)| claim.map(|_| enrolment));

    let mut by_org: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for Enrolment { user, .. } in granted() {
        by_org.entry(user.org()).or_default().push(user.name());
    }
    for (org, names) in by_org {
        home.enrol(org, names)?;
    }
    let grants = granted().map(|enrolment| (enrolment.user.clone(), enrolment.role, enrolment.lifetime));
    let mut issued = tokens.issue_each(grants)?.into_iter();
    Ok(claims.iter().map(|claim| Some(Enrolled { is_new: (*claim)?, issued: issued.next()? })).collect())
}

/// For each: whether the name is new, or `None` if it is someone else's.
fn claim_all(backend: &Backend, home: &Home, wanted: &[Enrolment]) -> Result<Vec<Option<bool>>, Problem> {
    let mut claims = BTreeMap::new();
    for Enrolment { application, user, .. } in wanted {
        if home.find(user)?.is_none() {
            claims.entry(user.as_str()).or_insert(application.as_str());
        }
    }
    let mut new = claim(backend, &claims)?;
    let owners = owners_of(backend, wanted.iter().map(|enrolment| enrolment.user.to_string()).collect())?;
    let outcome = |Enrolment { application, user, .. }: &Enrolment| {
        let is_own = owners.get(user.as_str()).is_some_and(|owner| owner == application.as_str());
        is_own.then(|| new.remove(user.as_str()))
    };
    Ok(wanted.iter().map(outcome).collect())
}

/// Gives users to applications, and returns those that had none.
fn claim(backend: &Backend, claims: &BTreeMap<&str, &str>) -> Result<HashSet<String>, Problem> {
    match backend {
        _ if claims.is_empty() => Ok(HashSet::new()),
        Backend::File(store) => store.write(|transaction| {
            let mut new = HashSet::new();
            for (&user, application) in claims {
                new.extend(file::claim(transaction, user, application)?.then(|| user.to_owned()));
            }
            Ok(new)
        }),
        Backend::Postgres(database) => Ok(wait(sql::claim(database, claims))?),
    }
}

/// By user, for those that have one.
fn owners_of(backend: &Backend, users: Vec<String>) -> Result<HashMap<String, String>, Problem> {
    match backend {
        Backend::File(store) => store.read(|transaction| {
            let mut owners = HashMap::new();
            for user in users {
                owners.extend(file::owner_of(transaction, &user)?.map(|owner| (user, owner)));
            }
            Ok(owners)
        }),
        Backend::Postgres(database) => Ok(wait(sql::owners_of(database, users))?),
    }
}

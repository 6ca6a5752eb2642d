//! The users that applications have enrolled.
//!
//! An application gets tokens only for names that it enrolled itself. Otherwise asking for `admin`, or for another
//! application's user, would let a token act as someone else.

use std::{collections::BTreeMap, ops::Bound, sync::Arc, time::Duration};

use axum::http::StatusCode;
use orderless_client::Home;
use orderless_ledger::ClientId;
use redb::{ReadableTable, TableDefinition, WriteTransaction};

use crate::{
    Issued, Role, Tokens,
    problem::Problem,
    store::{Group, Store, Stored, blocking},
};

/// By user, its application.
const OWNERS: TableDefinition<&str, &str> = TableDefinition::new("owners");
/// The same, by application and user.
const USERS: TableDefinition<(&str, &str), ()> = TableDefinition::new("users");

pub(crate) struct Enrolment {
    pub application: ClientId,
    pub user: ClientId,
    pub lifetime: Duration,
}

pub(crate) struct Enrolled {
    pub is_new: bool,
    pub issued: Issued,
}

pub(crate) struct Users {
    store: Arc<Store>,
    enrolments: Group<Enrolment, Option<Enrolled>>,
}

impl Users {
    pub fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
        transaction.open_table(OWNERS)?;
        transaction.open_table(USERS)?;
        Ok(())
    }

    pub fn new(store: Arc<Store>, home: Home, tokens: Arc<Tokens>) -> Self {
        let written = store.clone();
        let enrol = move |wanted: Vec<Enrolment>| enrol_all(&written, &home, &tokens, &wanted);
        Self { store, enrolments: Group::start(enrol) }
    }

    pub async fn enrol(&self, enrolment: Enrolment) -> Result<Enrolled, Problem> {
        let user = enrolment.user.clone();
        self.enrolments.run(enrolment).await?.ok_or_else(|| name_taken(&user))
    }

    pub async fn belongs_to(&self, user: &ClientId, application: &ClientId) -> Result<bool, Problem> {
        let store = self.store.clone();
        let user = user.clone();
        let application = application.clone();
        let find = move |transaction: &redb::ReadTransaction| {
            Ok(transaction.open_table(USERS)?.get((application.as_str(), user.as_str()))?.is_some())
        };
        blocking(move || store.read(find)).await
    }

    /// An application's users in order of id, from the first after `after`.
    pub async fn list(
        &self,
        application: &ClientId,
        after: String,
        limit: usize,
    ) -> Result<Vec<String>, Problem> {
        let store = self.store.clone();
        let application = application.clone();
        let list = move |transaction: &redb::ReadTransaction| {
            let table = transaction.open_table(USERS)?;
            let mut users = Vec::new();
            let start = Bound::Excluded((application.as_str(), after.as_str()));
            for entry in table.range((start, Bound::Unbounded))?.take(limit) {
                let (key, _) = entry?;
                let (owner, user) = key.value();
                users.extend((owner == application.as_str()).then(|| user.to_string()));
            }
            Ok(users)
        };
        blocking(move || store.read(list)).await
    }
}

pub(crate) fn name_taken(user: &ClientId) -> Problem {
    let detail = format!("{user} exists, and is not one of this application's users; choose another name");
    Problem::new(StatusCode::CONFLICT, "name_taken", detail)
}

/// The name is claimed before its key is made, so that a crash in between leaves it with its application.
fn enrol_all(
    store: &Store,
    home: &Home,
    tokens: &Tokens,
    wanted: &[Enrolment],
) -> Result<Vec<Option<Enrolled>>, Problem> {
    let in_wallet = wanted.iter().map(|enrolment| Ok(home.find(&enrolment.user)?.is_some()));
    let in_wallet = in_wallet.collect::<Result<Vec<bool>, Problem>>()?;
    let claims = store.write(|transaction| claim_all(transaction, wanted, &in_wallet))?;
    let granted = || wanted.iter().zip(&claims).filter_map(|(enrolment, claim)| claim.map(|_| enrolment));

    let mut by_org: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for Enrolment { user, .. } in granted() {
        by_org.entry(user.org()).or_default().push(user.name());
    }
    for (org, names) in by_org {
        home.enrol(org, names)?;
    }
    let lifetimes = granted().map(|enrolment| (enrolment.user.clone(), enrolment.lifetime));
    let mut issued = tokens.issue_each(lifetimes, Role::User)?.into_iter();
    Ok(claims.iter().map(|claim| Some(Enrolled { is_new: (*claim)?, issued: issued.next()? })).collect())
}

/// For each: whether the name is new, or `None` if it is someone else's.
fn claim_all(
    transaction: &WriteTransaction,
    wanted: &[Enrolment],
    in_wallet: &[bool],
) -> Stored<Vec<Option<bool>>> {
    let mut owners = transaction.open_table(OWNERS)?;
    let mut users = transaction.open_table(USERS)?;
    let claims = wanted.iter().zip(in_wallet).map(|(Enrolment { application, user, .. }, &in_wallet)| {
        let application = application.as_str();
        let user = user.as_str();
        let is_own = owners.get(user)?.map(|owner| owner.value() == application);
        if is_own.is_some() || in_wallet {
            return Ok((is_own == Some(true)).then_some(false));
        }
        owners.insert(user, application)?;
        users.insert((application, user), ())?;
        Ok(Some(true))
    });
    claims.collect()
}

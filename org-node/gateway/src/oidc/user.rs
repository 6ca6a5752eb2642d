//! The identity and the token of someone who has signed in.
//!
//! A name is a label, `~`, and the start of the person's id, so no choice of a claim gives a name that anyone else has.
//! Each person also counts as an application whose only user is that name. So `users` refuses a name that is in the
//! wallet from elsewhere, and finds it again when the label's claim has changed.

use axum::http::StatusCode;
use orderless_client::Home;
use orderless_ledger::{ClientId, abi::LEDGERS_ORG};

use super::person::Person;
use crate::{
    Issued,
    config::SignInSettings,
    problem::Problem,
    store::blocking,
    users::{Enrolment, Users, name_taken},
};

const MARK: char = '~';
/// Hexadecimal digits of the person's id.
const ID_DIGITS: usize = 16;
/// Tidying can make a label three times as long, and the name must still fit.
const LABEL_BYTES: usize = 32;

/// Whether a name has the form that is kept for people who sign in.
pub(crate) fn is_reserved(client: &ClientId) -> bool {
    let digits = client.name().rsplit_once(MARK).map_or("", |(_, digits)| digits);
    digits.len() == ID_DIGITS && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Enrols them in `org`, the first time.
pub(crate) async fn token_for(
    users: &Users,
    home: &Home,
    org: &str,
    settings: &SignInSettings,
    person: &Person,
) -> Result<Issued, Problem> {
    let Some(role) = person.role(&settings.allow) else {
        tracing::info!(
            "a sign-in was refused, since the account's claims fit no entry of `sign_in.allow`; the provider may send \
             a claim only for one of `sign_in.scopes`"
        );
        let detail = "you have signed in, but your account may not use this gateway; ask its operator";
        return Err(Problem::new(StatusCode::FORBIDDEN, "not_allowed", detail));
    };
    // No client has an id of this organisation, so no token can act as this owner.
    let owner = ClientId::new(&format!("sign-in {}", person.id), LEDGERS_ORG).expect("it is a valid name");
    let user = match users.list(&owner, String::new(), 1).await?.pop() {
        Some(known) => known.parse().map_err(Problem::storage)?,
        None => new_name(home.clone(), org, settings, person).await?,
    };
    // Whoever can write the store could have given this person anyone's name.
    if !user.name().ends_with(&ending(person)) {
        tracing::error!(user = user.as_str(), "the store gives this user to another person; was it edited?");
        return Err(name_taken(&user));
    }
    let enrolment = Enrolment { application: owner, user, role, lifetime: settings.token_lifetime() };
    Ok(users.enrol(enrolment).await?.issued)
}

async fn new_name(
    home: Home,
    org: &str,
    settings: &SignInSettings,
    person: &Person,
) -> Result<ClientId, Problem> {
    let label = label(&person.text(&settings.name_claim).unwrap_or_default());
    let id = format!("{label}{}@{org}", ending(person));
    blocking(move || {
        let user = home.resolve(&id)?;
        // A gateway that cannot enrol must claim no name.
        home.temporary(user.clone())?;
        Ok(user)
    })
    .await
}

/// What follows the label in a person's name.
fn ending(person: &Person) -> String {
    format!("{MARK}{:.ID_DIGITS$}", person.id.to_string())
}

/// The letters and digits of a claim, and of an address only those before its `@`.
fn label(claim: &str) -> String {
    let own = claim.split('@').next().unwrap_or_default();
    let mut label: String = own.chars().filter(|one| one.is_alphanumeric() || "._-".contains(*one)).collect();
    label.truncate(label.floor_char_boundary(LABEL_BYTES));
    if label.is_empty() { "user".into() } else { label }
}

//! What the gateway asks of the provider: its description, its keys, and who a code stands for.

use std::{
    sync::{Arc, Mutex},
    time::Instant,
};

use axum::http::{Request, StatusCode, header, request::Builder};
use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;
use tokio::sync::{Semaphore, SemaphorePermit};
use url::{Url, form_urlencoded};

use super::{
    attempt::Attempt,
    failed,
    id_token::{self, KeySet},
    person::{Claims, Person},
    provider_failed,
};
use crate::{
    GatewayConfig, GatewayError,
    config::SignInSettings,
    limits::{PROVIDER_AGE, PROVIDER_TIMEOUT, SIGN_INS},
    lock,
    outbound::{Outbound, Reply, read_secrets, safe_url},
    problem::Problem,
};

const SECRET_VARIABLE: &str = "ORDERLESS_SIGN_IN_SECRET";

pub(crate) struct Provider {
    pub settings: SignInSettings,
    client_secret: Option<String>,
    http: Outbound,
    known: Mutex<Option<Arc<Known>>>,
    turns: Semaphore,
}

/// What OpenID Connect Discovery gives.
#[derive(Deserialize)]
struct Description {
    issuer: String,
    authorization_endpoint: Endpoint,
    token_endpoint: Endpoint,
    userinfo_endpoint: Option<Endpoint>,
    jwks_uri: Endpoint,
    token_endpoint_auth_methods_supported: Option<Vec<String>>,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Endpoint(Url);

impl TryFrom<String> for Endpoint {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        safe_url(&text).map(Self).map_err(|cause| format!("the endpoint {text:?} {cause}"))
    }
}

struct Known {
    description: Description,
    keys: KeySet,
    read_at: Instant,
}

#[derive(Deserialize)]
struct Exchanged {
    id_token: String,
    access_token: String,
}

impl Provider {
    /// It asks the provider nothing yet, so a gateway starts while that is down.
    pub fn open(config: &GatewayConfig) -> Result<Option<Self>, GatewayError> {
        let Some(settings) = config.sign_in.clone() else { return Ok(None) };
        let invalid = |cause: String| GatewayError::invalid(&config.file, format!("in [sign_in], {cause}"));
        let client_secret = match &settings.client_secret_file {
            Some(path) => Some(read_secrets("client_secret_file", &config.resolve(path)).map_err(invalid)?),
            None => std::env::var(SECRET_VARIABLE).ok().filter(|secret| !secret.is_empty()),
        };
        let ca_file = settings.ca_file.as_deref().map(|path| config.resolve(path));
        let http = Outbound::new(ca_file.as_deref()).map_err(invalid)?;
        let turns = Semaphore::new(SIGN_INS);
        Ok(Some(Self { settings, client_secret, http, known: Mutex::default(), turns }))
    }

    /// Where the browser goes. With `is_fresh` the provider is asked not to go by a session that it has.
    pub async fn authorization_url(&self, attempt: &Attempt, is_fresh: bool) -> Result<String, Problem> {
        let _turn = self.turn()?;
        let mut url = self.known().await?.description.authorization_endpoint.0.clone();
        let others = self.settings.scopes.iter().map(String::as_str).filter(|scope| *scope != "openid");
        let scopes: Vec<&str> = ["openid"].into_iter().chain(others).collect();
        url.query_pairs_mut()
            .append_pair("response_type", "code")
            .append_pair("client_id", &self.settings.client_id)
            .append_pair("redirect_uri", &attempt.return_to)
            .append_pair("scope", &scopes.join(" "))
            .append_pair("state", &attempt.state())
            .append_pair("nonce", &attempt.nonce())
            .append_pair("code_challenge", &attempt.challenge())
            .append_pair("code_challenge_method", "S256")
            .extend_pairs(is_fresh.then_some(("prompt", "login")));
        Ok(url.into())
    }

    /// Who has signed in. The provider takes a code once, so this works once.
    pub async fn person(&self, attempt: &Attempt, response: &str) -> Result<Person, Problem> {
        let code = attempt.code_in(response, &self.settings.issuer)?;
        let _turn = self.turn()?;
        let known = self.known().await?;
        let exchanged = self.exchange(&known.description, attempt, &code).await?;
        let verify = |keys| id_token::verify(&exchanged.id_token, keys, &self.settings, &attempt.nonce());
        let anew;
        let claims = match verify(&known.keys) {
            Ok(claims) => claims,
            // The provider may have a new key. No stranger can cause this, since the token came from the provider.
            Err(_) => {
                anew = self.discover().await?;
                verify(&anew.keys)
                    .map_err(|cause| provider_failed(format!("its ID token is refused: {cause}")))?
            }
        };
        let user_info = self.user_info(&known.description, &exchanged.access_token, &claims).await?;
        Ok(Person::new(&self.settings, claims, user_info))
    }

    fn turn(&self) -> Result<SemaphorePermit<'_>, Problem> {
        self.turns.try_acquire().map_err(|_| Problem::busy("too many people are signing in at once"))
    }

    async fn known(&self) -> Result<Arc<Known>, Problem> {
        let recent = lock(&self.known).clone().filter(|known| known.read_at.elapsed() < PROVIDER_AGE);
        match recent {
            Some(known) => Ok(known),
            None => self.discover().await,
        }
    }

    async fn discover(&self) -> Result<Arc<Known>, Problem> {
        let issuer = &self.settings.issuer;
        let url = format!("{}/.well-known/openid-configuration", issuer.trim_end_matches('/'));
        let description: Description = self.get("its description", Request::get(url)).await?;
        if description.issuer != *issuer {
            let own = description.issuer;
            return Err(provider_failed(format!(
                "it calls itself {own:?}; write `sign_in.issuer` exactly so"
            )));
        }
        let keys = self.get("its keys", Request::get(description.jwks_uri.0.as_str())).await?;
        let known = Arc::new(Known { description, keys, read_at: Instant::now() });
        *lock(&self.known) = Some(known.clone());
        Ok(known)
    }

    async fn exchange(
        &self,
        provider: &Description,
        attempt: &Attempt,
        code: &str,
    ) -> Result<Exchanged, Problem> {
        let (head, form) = self.token_request(provider, attempt, code);
        let reply = self.send("its token endpoint", head, form).await?;
        if error_in(&reply).as_deref() == Some("invalid_grant") {
            return Err(failed("this sign-in has expired or has been used; sign in again"));
        }
        read("its token endpoint", &reply)
    }

    fn token_request(&self, provider: &Description, attempt: &Attempt, code: &str) -> (Builder, String) {
        let client_id = &self.settings.client_id;
        let mut head = Request::post(provider.token_endpoint.0.as_str())
            .header(header::CONTENT_TYPE, "application/x-www-form-urlencoded");
        let mut form = form_urlencoded::Serializer::new(String::new());
        form.append_pair("grant_type", "authorization_code")
            .append_pair("code", code)
            .append_pair("redirect_uri", &attempt.return_to)
            .append_pair("code_verifier", &attempt.verifier());
        let methods = provider.token_endpoint_auth_methods_supported.as_ref();
        let takes_basic = methods.is_none_or(|all| all.iter().any(|method| method == "client_secret_basic"));
        match &self.client_secret {
            Some(secret) if takes_basic => {
                head = head.header(header::AUTHORIZATION, basic(client_id, secret))
            }
            secret => {
                form.append_pair("client_id", client_id);
                form.extend_pairs(secret.iter().map(|secret| ("client_secret", secret)));
            }
        }
        (head, form.finish())
    }

    /// In this flow a provider need put no more than the subject into its ID token.
    async fn user_info(
        &self,
        provider: &Description,
        token: &str,
        claims: &Claims,
    ) -> Result<Claims, Problem> {
        let Some(Endpoint(url)) = &provider.userinfo_endpoint else { return Ok(Claims::new()) };
        let head = Request::get(url.as_str()).header(header::AUTHORIZATION, format!("Bearer {token}"));
        let user_info: Claims = self.get("its UserInfo", head).await?;
        if user_info.get("sub") != claims.get("sub") {
            return Err(provider_failed("its UserInfo is about someone other than its ID token"));
        }
        Ok(user_info)
    }

    async fn get<T: DeserializeOwned>(&self, what: &str, head: Builder) -> Result<T, Problem> {
        read(what, &self.send(what, head, String::new()).await?)
    }

    async fn send(&self, what: &str, head: Builder, body: String) -> Result<Reply, Problem> {
        let head = head.header(header::ACCEPT, "application/json");
        let reply = self.http.send(head, body.into(), PROVIDER_TIMEOUT).await;
        reply.map_err(|cause| provider_failed(format!("{what}: {cause}")))
    }
}

/// RFC 6749 has both parts form-encoded first.
fn basic(client_id: &str, secret: &str) -> String {
    let encoded = |text: &str| form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>();
    format!("Basic {}", BASE64_STANDARD.encode(format!("{}:{}", encoded(client_id), encoded(secret))))
}

fn error_in(reply: &Reply) -> Option<String> {
    let document: Value = serde_json::from_slice(reply.body.as_ref()?).ok()?;
    document.get("error")?.as_str().map(String::from)
}

fn read<T: DeserializeOwned>(what: &str, reply: &Reply) -> Result<T, Problem> {
    if reply.status != StatusCode::OK {
        let error = error_in(reply).map(|error| format!(", {error:.100}")).unwrap_or_default();
        return Err(provider_failed(format!("{what}: it answers {}{error}", reply.status)));
    }
    let body = reply.body.as_ref();
    let body =
        body.ok_or_else(|| provider_failed(format!("{what}: the answer is too long, or broke off")))?;
    serde_json::from_slice(body).map_err(|cause| provider_failed(format!("{what}: {cause}")))
}

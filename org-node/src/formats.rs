//! Which formats this release speaks, and which a node's release does.

use std::sync::LazyLock;

use orderless_client::{Client, Error};
use orderless_ledger::{
    Format, FormatRange,
    wire::{Request, Response},
};

/// What `--version` prints after the command's name.
pub static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} ({})", env!("CARGO_PKG_VERSION"), FormatRange::SPOKEN));

/// The formats that an organisation's node speaks.
pub async fn spoken_by(client: &Client, org: &str) -> Result<FormatRange, Error> {
    match client.ask(org, &Request::Formats).await {
        Ok(Response::Formats(spoken)) => Ok(spoken),
        // The first release does not know the question, and takes it for a malformed request.
        Err(Error::Unavailable(cause)) if cause.contains("HTTP status 400") => {
            Ok(FormatRange { oldest: Format::FIRST, newest: Format::FIRST })
        }
        Ok(_) => Err(Error::Unavailable("its answer does not fit the request".into())),
        Err(error) => Err(error),
    }
}

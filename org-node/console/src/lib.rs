//! The console's files, embedded for the gateway to serve.

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../site/", $name)))),*]
    };
}

/// The name and text of every file of `site` but its type declarations.
pub const FILES: &[(&str, &str)] = embed![
    "generated/verifier.js",
    "icon.svg",
    "index.html",
    "lib/dom.js",
    "lib/files.js",
    "lib/format.js",
    "lib/gateway.js",
    "lib/intents.js",
    "lib/live.js",
    "lib/routes.js",
    "lib/session.js",
    "lib/stored.js",
    "main.js",
    "pages/api.js",
    "pages/auction.js",
    "pages/auctions.js",
    "pages/contracts.js",
    "pages/explorer.js",
    "pages/forks.js",
    "pages/network.js",
    "pages/people.js",
    "pages/poll.js",
    "pages/polls.js",
    "pages/sign-in.js",
    "pages/transaction.js",
    "pages/verify.js",
    "public/shared/base.css",
    "public/shared/language.js",
    "public/shared/request.js",
    "public/shared/time.js",
    "styles/base.css",
    "styles/charts.css",
    "styles/components.css",
    "styles/forms.css",
    "ui/charts.js",
    "ui/contest.js",
    "ui/copy.js",
    "ui/election-frame.js",
    "ui/entries.js",
    "ui/forms.js",
    "ui/own-entry.js",
    "ui/parts.js",
    "ui/receipts.js",
    "ui/receive-orders.js",
    "ui/schema-fields.js",
    "ui/sender.js",
    "ui/states.js",
];

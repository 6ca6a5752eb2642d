-- A column named `sealed` is encrypted with the gateways' key. Times of the ledger are microseconds since 1970.

-- Whose database this is. It has one row.
CREATE TABLE setup (
    is_only boolean PRIMARY KEY DEFAULT true CHECK (is_only),
    network bytea NOT NULL,
    key_digest bytea NOT NULL,
    -- Raised whenever tokens are revoked, so that open streams look theirs up only then.
    revocations bigint NOT NULL DEFAULT 0,
    -- While a folder is being copied in, no gateway starts.
    is_moving boolean NOT NULL DEFAULT false
);

CREATE TABLE records (
    name bytea PRIMARY KEY,
    expires timestamptz NOT NULL,
    sealed bytea NOT NULL
);
CREATE INDEX ON records (expires);

CREATE TABLE leases (
    name text PRIMARY KEY,
    holder bigint NOT NULL,
    expires timestamptz NOT NULL
);

-- The wallet. `folded` is what all spellings of the id have in common.
CREATE TABLE identities (
    client text PRIMARY KEY,
    number bigint GENERATED ALWAYS AS IDENTITY,
    org text NOT NULL,
    folded bytea NOT NULL,
    sealed bytea NOT NULL
);
CREATE INDEX ON identities (org);
CREATE INDEX ON identities (folded);

-- The highest clocks that calls have used. Each slot has a row for its machine, whose client is ''.
CREATE TABLE clocks (
    slot smallint,
    client text,
    clock bigint NOT NULL,
    PRIMARY KEY (slot, client)
) WITH (fillfactor = 20);

CREATE TABLE tokens (
    hash bytea PRIMARY KEY,
    client text NOT NULL,
    expires timestamptz NOT NULL,
    sealed bytea NOT NULL
);
CREATE INDEX ON tokens (client);
CREATE INDEX ON tokens (expires);

CREATE TABLE users (
    client text COLLATE "C" PRIMARY KEY,
    application text NOT NULL
);
CREATE INDEX ON users (application, client);

-- Idempotency keys, each with its request's digest and its signed call.
CREATE TABLE calls (
    key bytea PRIMARY KEY,
    expires timestamptz NOT NULL,
    sealed bytea NOT NULL
);
CREATE INDEX ON calls (expires);

-- Each ledger's events have the ids after `base`, up to `last`. Every change of its rows in the next four tables raises
-- `version`.
CREATE TABLE event_logs (
    ledger text PRIMARY KEY,
    base bigint NOT NULL,
    last bigint NOT NULL,
    version bigint NOT NULL
);

CREATE TABLE events (
    ledger text,
    id bigint,
    sealed bytea NOT NULL,
    PRIMARY KEY (ledger, id)
);

-- The transactions whose events are in the log. `addressee` is '' for the events for all.
CREATE TABLE told (
    ledger text,
    tx bytea,
    addressee text,
    counts boolean NOT NULL,
    PRIMARY KEY (ledger, tx, addressee)
);

CREATE TABLE owed_prices (
    ledger text,
    tx bytea,
    sealed bytea NOT NULL,
    PRIMARY KEY (ledger, tx)
);

-- How far each chain has been taken in. `reader` is '' for the cursor up to which nothing was hidden.
CREATE TABLE cursors (
    ledger text,
    org integer,
    incarnation bigint,
    reader text,
    height bigint NOT NULL,
    hash bytea NOT NULL,
    PRIMARY KEY (ledger, org, incarnation, reader)
);

-- The registers of elections and their outboxes, line by line, and the keys of their links.
CREATE TABLE register_logs (
    name text COLLATE "C" PRIMARY KEY,
    lines bigint NOT NULL
);

CREATE TABLE register_lines (
    log text,
    number bigint,
    sealed bytea NOT NULL,
    PRIMARY KEY (log, number)
);

CREATE TABLE register_keys (
    name text PRIMARY KEY,
    sealed bytea NOT NULL
);

-- Recent requests for lost links, by a keyed digest of the election and the address.
CREATE TABLE lost_links (
    address bytea NOT NULL,
    expires timestamptz NOT NULL
);
CREATE INDEX ON lost_links (address);
CREATE INDEX ON lost_links (expires);

-- What is left of each allowance of requests, by a keyed digest of whose it is. A crash fills them all.
CREATE UNLOGGED TABLE allowances (
    holder bytea PRIMARY KEY,
    credit double precision NOT NULL,
    counted timestamptz NOT NULL
);

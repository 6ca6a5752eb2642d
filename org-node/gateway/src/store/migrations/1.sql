-- A column named `sealed` is encrypted with the gateways' key. Times of the ledger are microseconds since 1970.

-- Whose database this is. It has one row.
CREATE TABLE setup (
    is_only boolean PRIMARY KEY DEFAULT true CHECK (is_only),
    network bytea NOT NULL,
    key_digest bytea NOT NULL
);

CREATE SEQUENCE record_versions;
CREATE TABLE records (
    name bytea PRIMARY KEY,
    version bigint NOT NULL DEFAULT nextval('record_versions'),
    expires timestamptz NOT NULL,
    sealed bytea NOT NULL
);
CREATE INDEX ON records (expires);

CREATE TABLE leases (
    name text PRIMARY KEY,
    holder bigint NOT NULL,
    expires timestamptz NOT NULL
);

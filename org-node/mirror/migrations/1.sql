CREATE TABLE network (
    id text NOT NULL
);
CREATE UNIQUE INDEX network_is_one ON network ((true));
COMMENT ON TABLE network IS 'The one network that this schema mirrors.';
COMMENT ON COLUMN network.id IS 'Its fingerprint.';

CREATE TABLE ledgers (
    name text PRIMARY KEY
);
COMMENT ON TABLE ledgers IS 'The ledgers that have been mirrored. A mirror locks a ledger''s row while it writes.';

CREATE TABLE chains (
    ledger text NOT NULL REFERENCES ledgers,
    org text NOT NULL,
    incarnation bigint NOT NULL,
    height bigint NOT NULL,
    hash bytea NOT NULL,
    read_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (ledger, org, incarnation)
);
COMMENT ON TABLE chains IS 'How far each organisation''s chain has been mirrored.';
COMMENT ON COLUMN chains.incarnation IS 'A restored organisation has a new chain.';
COMMENT ON COLUMN chains.hash IS 'Of the block at that height.';
COMMENT ON COLUMN chains.read_at IS 'When the height last rose.';

CREATE TABLE transactions (
    id text COLLATE "C" PRIMARY KEY,
    ledger text NOT NULL,
    kind text NOT NULL CHECK (kind IN ('transaction', 'ordered', 'seal', 'nested', 'events')),
    status text NOT NULL CHECK (status IN ('committed', 'late', 'executed', 'refused')),
    client text NOT NULL,
    function text NOT NULL,
    scope text,
    arguments jsonb,
    result jsonb,
    refusal text,
    time timestamptz NOT NULL,
    version bigint
);
CREATE INDEX transactions_by_time ON transactions (ledger, time);
CREATE INDEX transactions_by_scope ON transactions (ledger, scope, status);
CREATE INDEX transactions_by_client ON transactions (client);
COMMENT ON TABLE transactions IS 'One row for each call or seal.';
COMMENT ON COLUMN transactions.id IS 'As receipts and `orderless lookup` have it.';
COMMENT ON COLUMN transactions.kind IS
    'transaction: coordination-free. ordered: in the lane. nested: by another ledger. events: only holds addressed events.';
COMMENT ON COLUMN transactions.status IS
    'committed or late for the kind transaction, and else executed or refused. Only committed can change, to late.';
COMMENT ON COLUMN transactions.client IS 'Who called. For a seal, the ledger''s owner.';
COMMENT ON COLUMN transactions.scope IS 'The election, auction or other scope that a transaction writes or a seal closes.';
COMMENT ON COLUMN transactions.arguments IS 'What jsonb cannot hold is a JSON string of its text, here and in all tables.';
COMMENT ON COLUMN transactions.refusal IS 'The refusal''s code.';
COMMENT ON COLUMN transactions.time IS 'For the kind transaction the caller''s own clock, which may be wrong. Else lane time.';
COMMENT ON COLUMN transactions.version IS 'Its place in the ledger''s agreed order, from 1. The kind transaction has none.';

CREATE TABLE events (
    tx text COLLATE "C" NOT NULL,
    number integer NOT NULL,
    ledger text NOT NULL,
    name text NOT NULL,
    data jsonb,
    addressee text,
    time timestamptz NOT NULL,
    late boolean NOT NULL,
    PRIMARY KEY (tx, number)
);
CREATE INDEX events_by_name ON events (ledger, name, time);
COMMENT ON TABLE events IS 'What the contracts emitted.';
COMMENT ON COLUMN events.tx IS 'The id in the table transactions.';
COMMENT ON COLUMN events.number IS 'Its place among that call''s events, from 1.';
COMMENT ON COLUMN events.addressee IS 'The client that it is for, unless it is for all.';
COMMENT ON COLUMN events.time IS 'That of its transaction.';
COMMENT ON COLUMN events.late IS 'Whether its transaction is late, and so does not count.';

CREATE TABLE results (
    ledger text NOT NULL,
    scope text NOT NULL,
    tx text COLLATE "C" NOT NULL,
    result jsonb,
    refusal text,
    terms jsonb,
    transactions bigint NOT NULL,
    time timestamptz NOT NULL,
    PRIMARY KEY (ledger, scope)
);
COMMENT ON TABLE results IS 'The final result of each sealed scope.';
COMMENT ON COLUMN results.tx IS 'The id of its seal in the table transactions.';
COMMENT ON COLUMN results.refusal IS 'The refusal''s code, if the contract could not compute the result.';
COMMENT ON COLUMN results.terms IS 'What the result certificate binds, such as the choices and the deadline.';
COMMENT ON COLUMN results.transactions IS 'The size of the final set, and so the number of the scope''s committed transactions.';
COMMENT ON COLUMN results.time IS 'Lane time when it was sealed.';

CREATE TABLE gaps (
    ledger text NOT NULL,
    org text NOT NULL,
    incarnation bigint NOT NULL,
    resumed_after bigint NOT NULL,
    skipped_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (ledger, org, incarnation, resumed_after)
);
COMMENT ON TABLE gaps IS 'Where --skip-archived went past history. The other tables may lack earlier rows of that ledger.';

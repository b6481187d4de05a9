-- Endpoints hold a secret, so like tokens they stay out of the log.

CREATE TABLE webhooks (
    id text PRIMARY KEY,
    url text NOT NULL,
    secret text NOT NULL,
    -- Deliveries stop when this token does. None: the operator registered it.
    token text REFERENCES tokens,
    owner text NOT NULL,
    -- An authority's endpoint hears only of its own state, and of publications.
    state text,
    -- The last notice that is done with, and the failed attempts at the next.
    position bigint NOT NULL,
    failures integer NOT NULL DEFAULT 0,
    -- The end of a pause, or of the lease of the replica that is sending.
    not_before timestamptz NOT NULL DEFAULT '-infinity',
    ended boolean NOT NULL DEFAULT false
);

CREATE TABLE deliveries (
    number bigint GENERATED ALWAYS AS IDENTITY,
    webhook text NOT NULL REFERENCES webhooks,
    position bigint NOT NULL,
    attempt integer NOT NULL,
    time timestamptz NOT NULL,
    outcome text NOT NULL,
    status integer,
    error text NOT NULL,
    PRIMARY KEY (webhook, number)
);

-- A notice's stream starts with "notice/".
CREATE INDEX notices ON events (position) WHERE stream > 'notice/' AND stream < 'notice0';

GRANT SELECT, INSERT, UPDATE ON webhooks TO railcst_access;
GRANT SELECT, INSERT ON deliveries TO railcst_access;

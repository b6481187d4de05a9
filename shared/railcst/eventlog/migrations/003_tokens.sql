-- Credentials stay out of the log, because the log goes to Kafka and to auditors.

CREATE TABLE tokens (
    id text PRIMARY KEY,
    sha256 bytea NOT NULL UNIQUE,
    name text NOT NULL,
    role text NOT NULL,
    state text,
    expires timestamptz NOT NULL,
    revoked timestamptz,
    CHECK ((role = 'authority') = (state IS NOT NULL))
);

-- Only the database's owner issues and revokes.
GRANT SELECT ON tokens TO railcst_access;

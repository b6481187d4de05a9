-- A session lasts no longer than its token. Only its hash is stored.

CREATE TABLE sessions (
    sha256 bytea PRIMARY KEY,
    token text NOT NULL REFERENCES tokens,
    expires timestamptz NOT NULL
);

-- Files between their preview and their confirmation. They are not submitted yet.
CREATE TABLE uploads (
    session bytea NOT NULL REFERENCES sessions ON DELETE CASCADE,
    upload text NOT NULL,
    number integer NOT NULL,
    name text NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (session, upload, number)
);

GRANT SELECT, INSERT, DELETE ON sessions, uploads TO railcst_access;

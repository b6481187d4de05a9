-- People, and the mail to them. Addresses stay out of the log, so that they can be erased.

CREATE TABLE people (
    id text PRIMARY KEY,
    name text NOT NULL,
    role text NOT NULL,
    state text,
    added timestamptz NOT NULL,
    removed timestamptz,
    -- These three are erased with the removal.
    email text,
    issuer text,
    subject text,
    UNIQUE (issuer, subject),
    CHECK ((role = 'authority') = (state IS NOT NULL))
);
CREATE UNIQUE INDEX one_person_an_address ON people (lower(email));

ALTER TABLE tokens ADD person text REFERENCES people;

-- The portal may give a person a token in their own role, and end any token. It cannot revive one.
CREATE FUNCTION issue_to_person(token text, hash bytea, who text, expires timestamptz)
RETURNS boolean LANGUAGE sql SECURITY DEFINER SET search_path = public, pg_temp AS $$
    INSERT INTO tokens (id, sha256, name, role, state, expires, person)
    SELECT token, hash, name, role, state, expires, id FROM people
    WHERE id = who AND removed IS NULL FOR SHARE
    RETURNING true
$$;
CREATE FUNCTION revoke_token(token text, moment timestamptz)
RETURNS boolean LANGUAGE sql SECURITY DEFINER SET search_path = public, pg_temp AS $$
    UPDATE tokens SET revoked = coalesce(revoked, moment) WHERE id = token RETURNING true
$$;
REVOKE ALL ON FUNCTION issue_to_person, revoke_token FROM PUBLIC;
GRANT EXECUTE ON FUNCTION issue_to_person, revoke_token TO railcst_access;

CREATE TABLE mails (
    id uuid PRIMARY KEY,
    person text NOT NULL REFERENCES people,
    subject text NOT NULL,
    body text NOT NULL,
    cases text[] NOT NULL,
    written timestamptz NOT NULL,
    -- When the server took it.
    sent timestamptz,
    attempts integer NOT NULL DEFAULT 0,
    -- The end of a pause or of a replica's lease. Infinity: it is not to be sent.
    not_before timestamptz NOT NULL,
    error text NOT NULL DEFAULT ''
);
CREATE INDEX unsent_mails ON mails (not_before) WHERE sent IS NULL;

-- Mail is written for the events after `position`, and for reminders that fall due after the day.
CREATE TABLE mail_cursor (
    only_one boolean PRIMARY KEY DEFAULT true CHECK (only_one),
    position bigint NOT NULL,
    reminders_after date NOT NULL DEFAULT '-infinity'
);
INSERT INTO mail_cursor (position) SELECT coalesce(max(position), 0) FROM events;
CREATE TABLE reminders (name text PRIMARY KEY);

CREATE INDEX awaiting_approval ON events (position)
    WHERE type = 'railcst.request.answered.v1' AND position('"refusal":"awaits_approval"' IN body) > 0;

GRANT SELECT, INSERT, UPDATE ON people, mails, mail_cursor, reminders TO railcst_access;

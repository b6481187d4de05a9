-- Invitations, and what ties a session to the provider's own.

-- One for each person. It holds while `version` is the last of their stream of bindings, so the
-- log decides whether it is used or replaced, also after a restore.
CREATE TABLE invitations (
    person text PRIMARY KEY REFERENCES people,
    sha256 bytea NOT NULL UNIQUE,
    expires timestamptz NOT NULL,
    version integer NOT NULL,
    mail uuid
);
GRANT SELECT, INSERT, DELETE ON invitations TO railcst_access;
GRANT DELETE ON mails TO railcst_access;

-- The outbox holds a mailed link only until the mail server takes it, whoever sends it.
CREATE FUNCTION forget_invitation() RETURNS trigger LANGUAGE plpgsql
SET search_path = public, pg_temp AS $$
BEGIN
    NEW.body := regexp_replace(NEW.body, '\S+/sign-in/invitation\?\S+', '(The link is not kept.)');
    RETURN NEW;
END $$;
CREATE TRIGGER forget_invitation BEFORE UPDATE OF sent ON mails
    FOR EACH ROW WHEN (NEW.sent IS NOT NULL) EXECUTE FUNCTION forget_invitation();

-- The ID token is kept to end the provider's session. `issued` is by the provider's clock.
ALTER TABLE sessions ADD id_token text, ADD sid text, ADD issued double precision;

-- How the mail server has answered, for all replicas of the notifier.
CREATE TABLE mail_server (
    only_one boolean PRIMARY KEY DEFAULT true CHECK (only_one),
    -- Connections or logins that have failed in a row, and the end of the pause after the last.
    failures integer NOT NULL DEFAULT 0,
    not_before timestamptz NOT NULL DEFAULT '-infinity',
    -- After this time, only one mail at a time may try the server: the probe, during its lease.
    works_until timestamptz NOT NULL DEFAULT '-infinity',
    probe uuid,
    probe_until timestamptz NOT NULL DEFAULT '-infinity'
);
INSERT INTO mail_server DEFAULT VALUES;
GRANT SELECT, UPDATE ON mail_server TO railcst_access;

-- When the server refused it for good, and the error as a code with parameters.
ALTER TABLE mails ADD refused timestamptz, ADD cause jsonb;
CREATE INDEX refused_mails ON mails (person) WHERE refused IS NOT NULL;

-- A trigger, so that no copy of the refused address is kept: addresses must be erasable.
-- An address is mended in place, or the person is removed and listed anew, in either order.
CREATE FUNCTION send_to_mended_address() RETURNS trigger
LANGUAGE plpgsql SET search_path = public, pg_temp AS $$
BEGIN
    UPDATE mails m
    SET person = mended.id, refused = NULL, error = '', cause = NULL, not_before = now()
    FROM people was, people mended
    WHERE m.refused IS NOT NULL AND was.id = m.person AND NEW.id IN (was.id, mended.id)
      AND mended.email IS NOT NULL
      AND CASE WHEN was.removed IS NULL
               THEN mended.id = was.id AND NEW.email IS DISTINCT FROM OLD.email
               ELSE mended.added >= m.refused AND (mended.name, mended.role, mended.state)
                    IS NOT DISTINCT FROM (was.name, was.role, was.state) END;
    RETURN NULL;
END $$;
CREATE TRIGGER address_is_mended AFTER INSERT OR UPDATE OF email ON people
    FOR EACH ROW EXECUTE FUNCTION send_to_mended_address();

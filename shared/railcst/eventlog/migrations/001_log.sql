-- The log, and the files that its events point to. Neither is ever changed.

DO $$
BEGIN
    IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'railcst_service') THEN
        CREATE ROLE railcst_service NOLOGIN;
    END IF;
END $$;

CREATE TABLE events (
    position bigint PRIMARY KEY,
    id uuid NOT NULL UNIQUE,
    stream text COLLATE "C" NOT NULL,
    version integer NOT NULL,
    type text COLLATE "C" NOT NULL,
    key text NOT NULL,
    time timestamptz NOT NULL,
    -- The RFC 9162 leaf hash of the body, and a hash that ties that leaf to its position.
    leaf bytea NOT NULL,
    seal bytea NOT NULL,
    -- Not jsonb, which reorders keys, rewrites numbers and rejects NUL.
    body bytea NOT NULL,
    UNIQUE (stream, version)
);
CREATE INDEX ON events (type, position);

CREATE TABLE files (sha256 text PRIMARY KEY, content bytea NOT NULL);

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'insufficient_privilege';
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON events
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON files
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- Held until commit, so positions are dense and in commit order: no reader can skip one.
CREATE FUNCTION lock_log() RETURNS void LANGUAGE sql AS 'SELECT pg_advisory_xact_lock(2009460, 1)';

-- The only way in. Gives the position before the first new event.
CREATE FUNCTION append_events(
    ids uuid[], streams text[], versions integer[], types text[], keys text[],
    times timestamptz[], bodies bytea[]
) RETURNS bigint LANGUAGE plpgsql SECURITY DEFINER SET search_path = public, pg_temp AS $$
DECLARE
    head bigint;
BEGIN
    PERFORM lock_log();
    SELECT coalesce(max(position), 0) INTO head FROM events;
    WITH hashed AS MATERIALIZED (
        SELECT e.*, sha256('\x00'::bytea || e.body) AS leaf
        FROM unnest(ids, streams, versions, types, keys, times, bodies)
            WITH ORDINALITY AS e(id, stream, version, type, key, time, body, n)
    )
    INSERT INTO events
    SELECT head + n, id, stream, version, type, key, time,
           leaf, sha256(int8send(head + n) || leaf), body
    FROM hashed;
    PERFORM pg_notify('railcst_log', '');
    RETURN head;
END $$;

REVOKE ALL ON FUNCTION append_events FROM PUBLIC;
GRANT EXECUTE ON FUNCTION append_events TO railcst_service;
GRANT SELECT ON events, migrations TO railcst_service;
GRANT SELECT, INSERT ON files TO railcst_service;

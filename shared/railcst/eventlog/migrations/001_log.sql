-- The log, and the files that its events point to. Neither is ever changed.

-- Groups for what every service needs, for credentials, and for reading the log alone.
DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY '{railcst_service, railcst_access, railcst_reader}'::text[] LOOP
        IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = name) THEN
            BEGIN
                EXECUTE format('CREATE ROLE %I NOLOGIN', name);
            EXCEPTION WHEN duplicate_object OR unique_violation THEN
                NULL;  -- Another database of this server was migrated at the same moment.
            END;
        END IF;
    END LOOP;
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
    -- Before the lock, so that writers hash side by side.
    leaves bytea[] := ARRAY(
        SELECT sha256('\x00'::bytea || body) FROM unnest(bodies) WITH ORDINALITY AS b(body, n)
        ORDER BY n);
BEGIN
    PERFORM lock_log();
    SELECT coalesce(max(position), 0) INTO head FROM events;
    INSERT INTO events
    SELECT head + n, id, stream, version, type, key, time,
           leaf, sha256(int8send(head + n) || leaf), body
    -- In the select list the arrays are walked in step, and not copied first.
    FROM (SELECT generate_series(1, cardinality(ids)) AS n, unnest(ids) AS id,
                 unnest(streams) AS stream, unnest(versions) AS version, unnest(types) AS type,
                 unnest(keys) AS key, unnest(times) AS time, unnest(leaves) AS leaf,
                 unnest(bodies) AS body) e;
    PERFORM pg_notify('railcst_log', '');
    RETURN head;
END $$;

REVOKE ALL ON FUNCTION append_events FROM PUBLIC;
GRANT EXECUTE ON FUNCTION append_events TO railcst_service;
GRANT SELECT ON events, migrations TO railcst_service;
GRANT SELECT, INSERT ON files TO railcst_service;
GRANT SELECT ON events, files, migrations TO railcst_reader;

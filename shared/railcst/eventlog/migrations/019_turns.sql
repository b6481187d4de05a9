-- A service has one position in the log, and commits a turn in one call.

-- Up to its position, a service has handled every event but these: parked ones, requests that
-- wait for the log to settle, and whatever a rebuild hands in again.
CREATE TABLE set_aside (service text, position bigint, PRIMARY KEY (service, position));

INSERT INTO set_aside
SELECT service, position FROM unhandled u
WHERE position < (SELECT max(position) FROM inbox i WHERE i.service = u.service);

DROP VIEW unhandled;
ALTER TABLE subscribers RENAME floor TO position;
-- It rises with each turn, and so tells a replica that another has been at work.
ALTER TABLE subscribers ADD revision bigint NOT NULL DEFAULT 0;
UPDATE subscribers s SET
    position = greatest(position, (SELECT max(position) FROM inbox i WHERE i.service = s.service)),
    revision = coalesce((SELECT revision FROM service_revisions r WHERE r.service = s.service), 0);
DROP TABLE inbox, service_revisions;

CREATE VIEW unhandled AS
SELECT s.service, e.position, e.type,
       EXISTS (SELECT FROM parked p WHERE (p.service, p.position) = (s.service, e.position)) AS parked
FROM subscribers s
CROSS JOIN LATERAL (
    -- OFFSET 0 keeps this a walk up from the position, whatever the planner's statistics say.
    SELECT position, type FROM (SELECT * FROM events WHERE position > s.position OFFSET 0) later
    WHERE type = ANY (s.types)
    UNION ALL
    SELECT a.position, (SELECT type FROM events WHERE position = a.position)
    FROM set_aside a WHERE a.service = s.service
) e;

-- Changes after a failover or a restore, when the same revision may stand for another history.
CREATE FUNCTION server_id() RETURNS text LANGUAGE sql STABLE AS
$$ SELECT concat(pg_postmaster_start_time(), '/', 'subscribers'::regclass::oid) $$;

-- As before, but listeners hear the new end, and each new event's type and leaf if those fit.
CREATE OR REPLACE FUNCTION append_events(
    ids uuid[], streams text[], versions integer[], types text[], keys text[],
    times timestamptz[], bodies bytea[]
) RETURNS bigint LANGUAGE plpgsql SECURITY DEFINER SET search_path = public, pg_temp AS $$
DECLARE
    head bigint;
    -- Before the lock, so that writers hash side by side.
    leaves bytea[] := ARRAY(
        SELECT sha256('\x00'::bytea || body) FROM unnest(bodies) WITH ORDINALITY AS b(body, n)
        ORDER BY n);
    news text := CASE WHEN cardinality(ids) <= 50 THEN
        ' ' || array_to_string(types, ',') || ' ' || array_to_string(leaves, ',') END;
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
    PERFORM pg_notify('railcst_log', concat(head + cardinality(ids), news));
    RETURN head;
END $$;

-- Gives the position before the first new event, or null if the turn does not stand. It stands if
-- no other came first, it was decided on the log's own bytes, and it skipped nothing up to `up_to`
-- but the requests that it holds back.
CREATE FUNCTION commit_turn(
    name text, server text, from_revision bigint,
    up_to bigint, handled bigint[], handled_leaves bytea[], held bigint[], kept uuid[],
    ids uuid[], streams text[], versions integer[], types text[], keys text[],
    times timestamptz[], bodies bytea[]
) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    me subscribers;
    due bigint[];
    passed bigint[];
    head bigint := 0;
    reached bigint := handled[cardinality(handled)];
BEGIN
    SELECT * INTO me FROM subscribers WHERE service = name FOR UPDATE;
    -- In one statement, as a parked event may be freed at any moment.
    SELECT coalesce(array_agg(position ORDER BY position) FILTER (WHERE NOT parked), '{}'),
           array_agg(position) FILTER (
               WHERE position > me.position AND position < reached AND position <> ALL(handled))
    INTO due, passed FROM unhandled WHERE service = name AND position <= up_to;
    IF me.revision IS DISTINCT FROM from_revision
        OR server <> server_id()
        OR due <> ARRAY(SELECT unnest(handled || held) ORDER BY 1)
        OR handled_leaves <> ARRAY(
            SELECT (SELECT leaf FROM events WHERE position = p) FROM unnest(handled) p)
    THEN
        RETURN NULL;
    END IF;
    IF handled[1] <= me.position THEN
        DELETE FROM set_aside WHERE service = name AND position = ANY(handled);
    END IF;
    IF passed IS NOT NULL THEN
        INSERT INTO set_aside SELECT name, unnest(passed);
    END IF;
    UPDATE subscribers SET revision = revision + 1, position = greatest(position, reached)
    WHERE service = name;
    IF cardinality(ids) > 0 THEN
        head := append_events(ids, streams, versions, types, keys, times, bodies);
    END IF;
    INSERT INTO service_state
    SELECT name, e.stream, e.position, from_revision + 1
    FROM unnest(kept) k,
         LATERAL (SELECT stream, position FROM events WHERE id = k OFFSET 0) e
    ON CONFLICT (service, stream)
    DO UPDATE SET position = excluded.position, revision = excluded.revision;
    RETURN head;
END $$;

GRANT SELECT ON unhandled TO railcst_service;
GRANT SELECT, INSERT, DELETE ON set_aside TO railcst_service;

-- A file goes in the transaction that records its erasure, and in no other way.

DROP TRIGGER append_only ON files;
CREATE TRIGGER append_only BEFORE UPDATE OR TRUNCATE ON files
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER only_by_erasure BEFORE DELETE ON files
    FOR EACH STATEMENT WHEN (pg_trigger_depth() = 0) EXECUTE FUNCTION refuse_change();

CREATE FUNCTION erase_file() RETURNS trigger LANGUAGE plpgsql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
DECLARE
    erased text := split_part(NEW.stream, '/', 2);
BEGIN
    DELETE FROM files WHERE sha256 = erased;
    DELETE FROM uploads WHERE encode(sha256(content), 'hex') = erased;
    RETURN NULL;
END $$;

CREATE TRIGGER erasure AFTER INSERT ON events
    FOR EACH ROW WHEN (NEW.type = 'railcst.file.erased.v1') EXECUTE FUNCTION erase_file();

-- A request and its files in one statement. Gives the position before the first new event.
CREATE FUNCTION append_with_files(
    hashes text[], contents bytea[],
    ids uuid[], streams text[], versions integer[], types text[], keys text[],
    times timestamptz[], bodies bytea[]
) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    -- Before the lock, so that writers store side by side.
    INSERT INTO files SELECT unnest(hashes), unnest(contents) ON CONFLICT DO NOTHING;
    PERFORM lock_log();
    -- The same bytes may have been there, and have been erased while we waited.
    IF (SELECT count(*) FROM files WHERE sha256 = ANY(hashes)) < cardinality(hashes) THEN
        INSERT INTO files SELECT unnest(hashes), unnest(contents) ON CONFLICT DO NOTHING;
    END IF;
    RETURN append_events(ids, streams, versions, types, keys, times, bodies);
END $$;

-- The same, outside a transaction. It lets go of the lock before it waits for the disk and for a
-- standby, so that writers share that wait. Whatever follows from the request is later in the WAL,
-- and so is never safe before the request is.
CREATE PROCEDURE store_request(
    hashes text[], contents bytea[],
    ids uuid[], streams text[], versions integer[], types text[], keys text[],
    times timestamptz[], bodies bytea[], INOUT head bigint DEFAULT NULL
) LANGUAGE plpgsql AS $$
BEGIN
    SET LOCAL synchronous_commit = off;
    head := append_with_files(hashes, contents, ids, streams, versions, types, keys, times, bodies);
    COMMIT;
    PERFORM pg_logical_emit_message(true, 'railcst', '');
END $$;

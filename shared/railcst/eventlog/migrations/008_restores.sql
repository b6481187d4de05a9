-- pg_restore into a migrated database adds a second cursor, and fails to load the services'
-- revisions. They would then decide on an empty state, so nothing is appended until the repair.
CREATE FUNCTION refuse_if_restored_over() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF (SELECT count(*) FROM public.relay_cursor) > 1 THEN
        RAISE EXCEPTION 'a backup was restored over a migrated database; run railcst migrate'
            USING ERRCODE = 'cannot_connect_now';
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER restored_over BEFORE INSERT ON events
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_if_restored_over();

GRANT SELECT ON relay_cursor TO railcst_reader;

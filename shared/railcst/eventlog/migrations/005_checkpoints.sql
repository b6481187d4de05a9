-- Signed tree heads. The key is only a hint: trust comes from a copy held elsewhere.

CREATE TABLE checkpoints (
    size bigint,
    public_key text,
    note text NOT NULL,
    number bigint GENERATED ALWAYS AS IDENTITY,
    PRIMARY KEY (size, public_key)
);

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON checkpoints
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

GRANT SELECT, INSERT ON checkpoints TO railcst_service;
GRANT SELECT ON checkpoints TO railcst_reader;

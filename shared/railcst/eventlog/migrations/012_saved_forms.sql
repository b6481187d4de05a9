-- A state's unfinished report or plan. It is no step yet, so it is not in the log.

CREATE TABLE saved_forms (
    step text,
    case_id text,
    fields text NOT NULL,
    saved_by text NOT NULL,
    saved timestamptz NOT NULL,
    PRIMARY KEY (case_id, step)
);

GRANT SELECT, INSERT, UPDATE, DELETE ON saved_forms TO railcst_access;

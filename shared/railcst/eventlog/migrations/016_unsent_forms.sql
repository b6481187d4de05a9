-- What a person has typed and attached, and not yet sent. It outlives their session.

CREATE TABLE unsent_forms (
    owner text,
    form bytea,
    fields text NOT NULL,
    size bigint NOT NULL,
    typed timestamptz NOT NULL,
    turn bigint GENERATED ALWAYS AS IDENTITY,
    PRIMARY KEY (owner, form)
);

-- An erasure still finds the files under this name.
DROP TABLE uploads;
CREATE TABLE uploads (
    owner text,
    form bytea,
    number integer,
    name text NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (owner, form, number),
    FOREIGN KEY (owner, form) REFERENCES unsent_forms ON DELETE CASCADE
);

GRANT SELECT, INSERT, DELETE ON unsent_forms, uploads TO railcst_access;

-- An edition's report is made once in each form, so that later releases give the same bytes.

CREATE TABLE reports (
    edition uuid NOT NULL,
    name text NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (edition, name)
);
-- Compressing again would only slow each download.
ALTER TABLE reports ALTER content SET STORAGE EXTERNAL;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON reports
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

GRANT SELECT, INSERT ON reports TO railcst_access;
GRANT SELECT ON reports TO railcst_reader;

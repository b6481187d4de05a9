-- Who has handled what. All of this can be rebuilt from the log.

CREATE TABLE subscribers (
    service text PRIMARY KEY,
    types text[] NOT NULL,
    -- Everything up to here is handled, so no query needs to look further back.
    floor bigint NOT NULL DEFAULT 0
);

-- A service locks its row for each transaction; the revision tells a replica what it missed.
CREATE TABLE service_revisions (service text PRIMARY KEY, revision bigint NOT NULL DEFAULT 0);

CREATE TABLE service_state (
    service text NOT NULL,
    stream text COLLATE "C" NOT NULL,
    position bigint NOT NULL,
    revision bigint NOT NULL,
    PRIMARY KEY (service, stream)
);

CREATE TABLE inbox (service text, position bigint, PRIMARY KEY (service, position));

CREATE TABLE parked (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    service text NOT NULL,
    -- No position: the message is no event of this log, and `origin` says where it was.
    position bigint,
    origin text,
    error text NOT NULL,
    time timestamptz NOT NULL,
    UNIQUE (service, position),
    UNIQUE (service, origin)
);

CREATE VIEW unhandled AS
SELECT s.service, e.position, e.type,
       EXISTS (SELECT FROM parked p WHERE (p.service, p.position) = (s.service, e.position)) AS parked
FROM subscribers s
CROSS JOIN LATERAL (
    -- OFFSET 0 keeps this a walk up from the floor, whatever the planner's statistics say.
    SELECT position, type FROM events WHERE position > s.floor OFFSET 0
) e
WHERE e.type = ANY (s.types)
  AND NOT EXISTS (
      SELECT FROM inbox i WHERE (i.service, i.position) = (s.service, e.position) OFFSET 0
  );

CREATE TABLE relay_cursor (position bigint NOT NULL);
INSERT INTO relay_cursor VALUES (0);

GRANT SELECT ON unhandled TO railcst_service;
GRANT SELECT, UPDATE ON subscribers, service_revisions, relay_cursor TO railcst_service;
GRANT SELECT, INSERT, UPDATE ON service_state TO railcst_service;
GRANT SELECT, INSERT ON inbox TO railcst_service;
GRANT SELECT, INSERT, DELETE ON parked TO railcst_service;

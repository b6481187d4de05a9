-- Run once by a superuser, with psql. The passwords come from the environment.
\set ON_ERROR_STOP on
\getenv owner RAILCST_OWNER_PASSWORD
\getenv worker RAILCST_WORKER_PASSWORD
\getenv edge RAILCST_EDGE_PASSWORD
\getenv auditor RAILCST_AUDITOR_PASSWORD

-- The migrations grant privileges to these groups.
CREATE ROLE railcst_service NOLOGIN;
CREATE ROLE railcst_access NOLOGIN;
CREATE ROLE railcst_reader NOLOGIN;

-- Migrates, restores and issues tokens. No service runs as the owner.
CREATE ROLE railcst_owner LOGIN PASSWORD :'owner';
-- The deciding services and the relay: they read and append.
CREATE ROLE railcst_worker LOGIN PASSWORD :'worker' IN ROLE railcst_service;
-- The portal and the notifier: they also see token hashes, sessions and webhooks.
CREATE ROLE railcst_edge LOGIN PASSWORD :'edge' IN ROLE railcst_service, railcst_access;
-- Exports, verifies and replays.
CREATE ROLE railcst_auditor LOGIN PASSWORD :'auditor' IN ROLE railcst_reader;

CREATE DATABASE railcst OWNER railcst_owner;
REVOKE ALL ON DATABASE railcst FROM PUBLIC;
GRANT CONNECT ON DATABASE railcst TO railcst_service, railcst_reader;

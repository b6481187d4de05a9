-- Run with psql by an administrator who may create roles and databases. It may be run again.
-- The passwords come from the environment.
\set ON_ERROR_STOP on
\getenv owner RAILCST_OWNER_PASSWORD
\getenv worker RAILCST_WORKER_PASSWORD
\getenv edge RAILCST_EDGE_PASSWORD
\getenv auditor RAILCST_AUDITOR_PASSWORD
SET client_min_messages = warning;

-- The migrations grant privileges to the first three, which are groups.
SELECT format('CREATE ROLE %I', name)
FROM unnest(ARRAY['railcst_service', 'railcst_access', 'railcst_reader',
                  'railcst_owner', 'railcst_worker', 'railcst_edge', 'railcst_auditor']) AS name
WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = name) \gexec

-- Migrates, restores and issues tokens. No service runs as the owner.
ALTER ROLE railcst_owner LOGIN PASSWORD :'owner';
-- The deciding services and the relay: they read and append.
ALTER ROLE railcst_worker LOGIN PASSWORD :'worker';
GRANT railcst_service TO railcst_worker;
-- The portal and the notifier: they also see token hashes, sessions and webhooks.
ALTER ROLE railcst_edge LOGIN PASSWORD :'edge';
GRANT railcst_service, railcst_access TO railcst_edge;
-- Exports, verifies and replays.
ALTER ROLE railcst_auditor LOGIN PASSWORD :'auditor';
GRANT railcst_reader TO railcst_auditor;

-- Only a superuser may give a database to a role that is not their own.
GRANT railcst_owner TO CURRENT_USER;
SELECT 'CREATE DATABASE railcst OWNER railcst_owner'
WHERE NOT EXISTS (SELECT FROM pg_database WHERE datname = 'railcst') \gexec
SET ROLE railcst_owner;
REVOKE ALL ON DATABASE railcst FROM PUBLIC;
GRANT CONNECT ON DATABASE railcst TO railcst_service, railcst_reader;

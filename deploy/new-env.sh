#!/bin/sh
# Writes .env with new passwords, for docker compose. It never replaces one.
set -euC
umask 077
for role in SUPERUSER OWNER WORKER EDGE AUDITOR; do
    echo "RAILCST_${role}_PASSWORD=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')"
done > .env

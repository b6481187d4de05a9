#!/bin/sh
# The ACLs of a cluster that denies what is not allowed. It may be run again.
#
#   sh kafka-acls.sh services       --bootstrap-server HOST:PORT --command-config admin.properties
#   sh kafka-acls.sh authority NAME --bootstrap-server ...
#   sh kafka-acls.sh consumer NAME  --bootstrap-server ...
#
# Kafka's own kafka-acls.sh must be on the PATH, or be named by KAFKA_ACLS.
set -eu
prefix=${RAILCST_TOPIC_PREFIX:-railcst}
kind=$1
shift
allow() { ${KAFKA_ACLS:-kafka-acls.sh} --add "$@" >/dev/null; }
each() { option=$1; shift; for name; do printf -- '%s %s.%s ' "$option" "$prefix" "$name"; done; }

case $kind in
services)
    deciders="intake indicators targets assessment enforcement notifier"
    requests="intake.requests targets.requests assessment.requests enforcement.requests"
    facts="returns accidents indicators targets accident-requests editions cases"
    allow "$@" --allow-principal User:railcst-worker --operation Read \
        $(each --topic $requests $facts) $(each --group $deciders)
    allow "$@" --allow-principal User:railcst-relay --operation Write \
        $(each --topic $requests $facts answers drafts keys replies notifications)
    allow "$@" --allow-principal User:railcst-relay --operation Describe $(each --topic inbound)
    allow "$@" --allow-principal User:railcst-portal --operation Read \
        $(each --topic inbound) $(each --group portal)
    allow "$@" --allow-principal User:railcst-portal --operation Write $(each --topic replies)
    ;;
authority | consumer)
    user=$1
    shift
    topics=notifications
    if [ "$kind" = authority ]; then
        topics="notifications replies"
        allow "$@" --allow-principal "User:$user" --operation Write $(each --topic inbound) \
            --transactional-id "$user"
    fi
    # Its consumer group and its transactional id are its own name.
    allow "$@" --allow-principal "User:$user" --operation Read $(each --topic $topics) --group "$user"
    ;;
*)
    echo "the first argument is services, authority or consumer" >&2
    exit 2
    ;;
esac

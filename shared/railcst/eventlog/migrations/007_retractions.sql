-- Every receipt says whether its step was retracted.
CREATE INDEX retractions ON events (position) WHERE type LIKE '%.retraction-requested.%';

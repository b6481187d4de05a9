-- When a reminder was written. Null for those of earlier releases, and for rows that only keep track.
ALTER TABLE reminders ADD written timestamptz;

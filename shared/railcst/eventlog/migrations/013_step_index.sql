-- The portal's read model of steps answers what these two were for.
DROP INDEX IF EXISTS retractions, awaiting_approval;

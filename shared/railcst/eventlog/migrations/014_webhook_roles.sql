-- The role of an endpoint's owner decides which notices it gets.
ALTER TABLE webhooks ADD role text;

-- Until now the role was only at the end of the owner's name: "NAME (ROLE)" or
-- "NAME (authority of STATE)". An owner that does not fit gets public notices only.
CREATE FUNCTION role_in(owner text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT coalesce(substring(owner FROM '\(([a-z]+)(?: of [A-Z]+)?\)$'), 'consumer')
$$;
UPDATE webhooks SET role = role_in(owner);
ALTER TABLE webhooks ALTER role SET NOT NULL;

-- A backup of an earlier release may be restored over this table. Its rows have no role.
CREATE FUNCTION fill_role() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.role := public.role_in(NEW.owner);
    RETURN NEW;
END $$;
CREATE TRIGGER earlier_backup BEFORE INSERT ON webhooks
    FOR EACH ROW WHEN (NEW.role IS NULL) EXECUTE FUNCTION fill_role();

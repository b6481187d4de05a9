-- A person's language is a preference, so it is not in the log. Null: none is chosen.
ALTER TABLE people ADD language text;
ALTER TABLE mails ADD language text NOT NULL DEFAULT 'en';

-- A translated invitation has its link twice: the second is to the page in English.
CREATE OR REPLACE FUNCTION forget_invitation() RETURNS trigger LANGUAGE plpgsql
SET search_path = public, pg_temp AS $$
BEGIN
    NEW.body := regexp_replace(
        NEW.body, '\S+/sign-in/invitation\?\S+', '(The link is not kept.)', 'g');
    RETURN NEW;
END $$;

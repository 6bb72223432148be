CREATE OR REPLACE FUNCTION swath_strip_accents(spelling text) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
  -- Unicode's blocks of combining diacritical marks, then the vowel points of Hebrew and Arabic. The marks of
  -- other scripts, such as Indic vowel signs and Japanese voicing, make a different word and so they stay.
  accents CONSTANT text := E'[\u0300-\u036F\u1AB0-\u1AFF\u1DC0-\u1DFF\u20D0-\u20FF\uFE20-\uFE2F'
    '\u0591-\u05BD\u05BF\u05C1\u05C2\u05C4\u05C5\u05C7\u064B-\u065F\u0670]';
BEGIN
  IF octet_length(spelling) = length(spelling) THEN
    RETURN spelling;
  END IF;
  spelling := regexp_replace(normalize(spelling, NFD) COLLATE "C", accents, '', 'g');
  -- Unicode does not take a stroke apart from its letter.
  RETURN normalize(translate(spelling, 'ØøŁłĐđĦħŦŧ', 'OoLlDdHhTt'), NFC);
END
$$;

COMMENT ON FUNCTION swath_strip_accents IS 'Text without its accents, the same in every locale.';

CREATE OR REPLACE FUNCTION swath_collections_in_use() RETURNS SETOF text
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
  previous text := '';
BEGIN
  LOOP
    SELECT collection INTO previous FROM ImageDescr WHERE collection > previous ORDER BY collection LIMIT 1;
    EXIT WHEN NOT FOUND;
    RETURN NEXT previous;
  END LOOP;
END
$$;

COMMENT ON FUNCTION swath_collections_in_use IS 'The ids of the collections that hold an image, at one index probe each.';

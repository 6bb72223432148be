CREATE OR REPLACE FUNCTION swath_elements(list jsonb) RETURNS jsonb[]
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
BEGIN
  IF jsonb_typeof(list) <> 'array' THEN
    RETURN NULL;
  END IF;
  RETURN ARRAY(
    SELECT coalesce(to_jsonb(to_jsonb(swath_instant(element #>> '{}') AT TIME ZONE 'UTC') #>> '{}' || 'Z'), element)
    FROM jsonb_array_elements(list) AS element
  );
END
$$;

COMMENT ON FUNCTION swath_elements IS
  'The elements of a JSON array, with times in one spelling so that equal instants are equal. NULL for any other value.';

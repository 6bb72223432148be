CREATE OR REPLACE FUNCTION swath_compare(a jsonb, b jsonb) RETURNS integer
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
  a_instant timestamptz;
  b_instant timestamptz;
BEGIN
  IF jsonb_typeof(a) <> jsonb_typeof(b) OR jsonb_typeof(a) IN ('null', 'array', 'object') THEN
    RETURN NULL;
  ELSIF jsonb_typeof(a) <> 'string' THEN
    RETURN (a > b)::integer - (a < b)::integer;
  END IF;

  a_instant := swath_instant(a #>> '{}');
  b_instant := swath_instant(b #>> '{}');
  IF a_instant IS NOT NULL OR b_instant IS NOT NULL THEN
    RETURN (a_instant > b_instant)::integer - (a_instant < b_instant)::integer;
  END IF;
  RETURN (a #>> '{}' > b #>> '{}' COLLATE "C")::integer - (a #>> '{}' < b #>> '{}' COLLATE "C")::integer;
END
$$;

COMMENT ON FUNCTION swath_compare IS
  'Orders two numbers, booleans, times or other strings (by code point) as -1, 0 or 1. NULL for any other pair.';

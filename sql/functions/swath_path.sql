CREATE OR REPLACE FUNCTION swath_path(root jsonb, path text) RETURNS jsonb
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
  steps text[] := string_to_array(path, '.');
  child jsonb;
  found_value jsonb := root #> ARRAY[path];
BEGIN
  -- Each key leads into a different part of the document, so no part is searched twice.
  FOR key_steps IN REVERSE cardinality(steps) - 1 .. 1 LOOP
    EXIT WHEN found_value IS NOT NULL;
    child := root #> ARRAY[array_to_string(steps[:key_steps], '.')];
    IF jsonb_typeof(child) IN ('object', 'array') THEN
      found_value := swath_path(child, array_to_string(steps[key_steps + 1:], '.'));
    END IF;
  END LOOP;
  RETURN found_value;
END
$$;

COMMENT ON FUNCTION swath_path IS
  'The value at a dotted path through objects and arrays. Keys may hold dots themselves; the longest that leads to a value wins.';

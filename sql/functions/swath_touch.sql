CREATE OR REPLACE FUNCTION swath_touch() RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
  -- Whoever holds the row is recording a change of their own, so there is no need to queue.
  PERFORM FROM Timestamps FOR UPDATE SKIP LOCKED;
  IF FOUND THEN
    UPDATE Timestamps SET image_descr = greatest(image_descr, clock_timestamp());
  END IF;
END
$$;

COMMENT ON FUNCTION swath_touch IS 'Records in Timestamps that the catalog has just changed. It never waits.';

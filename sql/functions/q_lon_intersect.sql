CREATE OR REPLACE FUNCTION q_lon_intersect(
  La double precision, Ra double precision, Lb double precision, Rb double precision
) RETURNS double precision
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
  d1 double precision := Ra - La;
  d2 double precision := Lb - Ra;
  d3 double precision := Rb - Lb;
  d4 double precision := La - Rb;
BEGIN
  -- The paper adds up the differences, with 360 more for each negative one. The differences cancel,
  -- so only the 360s are added here: a rounded difference still has the right sign.
  RETURN CASE WHEN d1 < 0 THEN 360 ELSE 0 END
       + CASE WHEN d2 < 0 THEN 360 ELSE 0 END
       + CASE WHEN d3 < 0 THEN 360 ELSE 0 END
       + CASE WHEN d4 < 0 THEN 360 ELSE 0 END;
END
$$;

COMMENT ON FUNCTION q_lon_intersect IS
  'Exactly 360 when the longitude segments [La, Ra] and [Lb, Rb] do not intersect, as in "Finding out if two areas on the globe intersect". Touching does not count, and a segment is neither a point nor the whole circle: see longitudes_meet for those.';

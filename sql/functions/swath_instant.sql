CREATE OR REPLACE FUNCTION swath_instant(spelling text) RETURNS timestamptz
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
  day date;
  zone text := ltrim(substr(spelling, 20), '.0123456789');
  -- The fraction with its point, cut at the microsecond where a cast would round.
  fraction text := left(substr(spelling, 20), least(length(spelling) - 19 - length(zone), 7));
BEGIN
  IF spelling COLLATE "C" !~ '^[0-9]{4}-(0[1-9]|1[0-2])-[0-9]{2}'
      '([Tt ]([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)([.][0-9]+)?([Zz]|[+-]([01][0-9]|2[0-3]):[0-5][0-9])?)?$'
    OR starts_with(spelling, '0000')
  THEN
    RETURN NULL;
  END IF;

  -- Counted from the first of the month, a day that the month lacks lands on another number.
  day := make_date(left(spelling, 4)::integer, substr(spelling, 6, 2)::integer, 1) + (substr(spelling, 9, 2)::integer - 1);
  IF date_part('day', day::timestamp) <> substr(spelling, 9, 2)::integer THEN
    RETURN NULL;
  ELSIF length(spelling) = 10 THEN
    RETURN day::timestamp AT TIME ZONE 'UTC';
  ELSIF length(zone) < 6 THEN
    zone := '+00:00';
  END IF;

  RETURN (day + make_interval(
    hours => substr(spelling, 12, 2)::integer - left(zone, 3)::integer,
    mins => substr(spelling, 15, 2)::integer - (left(zone, 1) || right(zone, 2))::integer,
    secs => (substr(spelling, 18, 2) || fraction)::double precision
  )) AT TIME ZONE 'UTC';
END
$$;

COMMENT ON FUNCTION swath_instant IS
  'The instant that an RFC 3339 timestamp names, or the start of a date; in UTC unless a zone is given. NULL for any other text.';

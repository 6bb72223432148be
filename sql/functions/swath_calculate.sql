CREATE OR REPLACE FUNCTION swath_calculate(a numeric, operation text, b numeric) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
  -- Numbers stay below 10^digits with at most as many decimals: each step is quick, and each fits a double.
  digits CONSTANT integer := 300;
  magnitude double precision;
  result numeric;
BEGIN
  IF greatest(abs(a), abs(b)) >= 1e300 THEN
    RETURN NULL;
  ELSIF greatest(scale(a), scale(b)) > digits THEN
    a := trim_scale(round(a, digits));
    b := trim_scale(round(b, digits));
  END IF;

  IF operation <> '^' THEN
    result := CASE operation
      WHEN '+' THEN a + b
      WHEN '-' THEN a - b
      WHEN '*' THEN a * b
      WHEN '/' THEN a / nullif(b, 0)
      WHEN '%' THEN a % nullif(b, 0)
      WHEN 'div' THEN div(a, nullif(b, 0))
    END;
  ELSIF a = 0 THEN
    result := CASE sign(b) WHEN 1 THEN 0 WHEN 0 THEN 1 END;
  ELSIF a > 0 OR b = trunc(b) THEN
    magnitude := b::double precision * log(abs(a)::double precision);
    result := CASE
      WHEN magnitude > digits THEN NULL
      WHEN magnitude < -digits THEN 0
      WHEN a = trunc(a) AND b = trunc(b) AND b BETWEEN 0 AND 1000 THEN trim_scale(a ^ b)
      ELSE (abs(a)::double precision ^ b::double precision)::numeric * CASE WHEN a < 0 AND b % 2 <> 0 THEN -1 ELSE 1 END
    END;
  END IF;
  RETURN CASE WHEN abs(result) < 1e300 THEN result END;
END
$$;

COMMENT ON FUNCTION swath_calculate IS
  'Decimal arithmetic (+ - * / % div ^) that gives NULL, never an error, where there is no real result below 1e300.';

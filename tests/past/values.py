"""Columns of many types, each with values that are hard to carry through JSON."""

TYPES = """
    CREATE TYPE mood AS ENUM ('sad', 'fine', 'it''s "ok"');
    CREATE TYPE pair AS (a numeric, b text, c jsonb);
    CREATE DOMAIN positive AS int CHECK (VALUE > 0);
"""

# Each value is the type's input text. A `json` value counts as equal when it parses to the same
# jsonb, so those here are either spelled as jsonb prints them, or refused by jsonb.
VALUES = {
    "bool": ["t", "f"],
    "int2": ["-32768", "7"],
    "int8": ["9223372036854775807", "-9007199254740993", "0"],
    "numeric": ["1.0", "1.00", "NaN", "Infinity", "-1e-30", "123456789012345678901234567890.5"],
    "numeric(6, 2)": ["1", "-9999.99"],
    "float4": ["0.1", "-0", "0", "3.4028235e38", "NaN"],
    "float8": ["0.30000000000000004", "-0", "0", "5e-324", "1e300", "-Infinity"],
    "money": ["12.34", "-0.01"],
    "text": ["", "null", "[redacted]", 'it\'s "q" \\ \n\t', "żółć 🦀", " 1 ", "long " * 900],
    "varchar(8)": ["a", "a  "],
    "char(4)": ["", "ab"],
    "bytea": ["", r"\x00ff5c27"],
    "uuid": ["a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "00000000-0000-0000-0000-000000000000"],
    "date": ["2024-02-03", "0044-03-15 BC", "infinity", "12345-01-02"],
    "time": ["24:00", "01:02:03.000004"],
    "timetz": ["12:00+05:30", "06:30+00"],
    "timestamp": ["2024-02-03 04:05:06.789012", "-infinity"],
    "timestamptz": ["2024-10-27 00:30+00", "1883-11-18 12:00-07:52:58", "infinity"],
    "interval": ["1 day", "24 hours", "-1 year +2 mons -3 days +04:05:06.7", "-1 day -1 hour"],
    "json": ['{"a": [1, 2.50]}', "null", '"text"', r'"\u0000"', "1e999999"],
    "jsonb": ["null", '"null"', "{}", "[]", '{"a": {"b": null}}', "1.0", "1.00", "true"],
    "int[]": ["{}", "{1,NULL}", "[0:1]={1,2}", "{1,2}", "{{1,2},{3,4}}"],
    "text[]": ['{"",NULL,"NULL","a,b","{"}', "{a}"],
    "float8[]": ["{-0,NaN}", "{0,0.1}"],
    "jsonb[]": ['{"null",NULL}', '{"[1, 2]","[3, 4]"}', "{{1,2},{3,4}}"],
    "inet": ["10.0.0.1", "10.0.0.1/8", "::1"],
    "varbit": ["", "0010"],
    "point": ["(0.1,-0)", "(1,2)"],
    "int4range": ["empty", "[1,5)", "(,)"],
    "tstzrange": ['["2024-02-03 04:05+06",)', "empty"],
    "nummultirange": ["{}", "{[1.0,2.50),[3,4]}"],
    "tsvector": ["", "a:1A 'b c':2"],
    "regclass": ["pg_class", "information_schema.tables"],
    "mood": ["sad", 'it\'s "ok"'],
    "mood[]": ["{sad,fine}", "{}"],
    "pair": ["(,,)", '(1.0,"",null)', '(1.00,"a,b","{""k"": 1}")'],
    "pair[]": ['{"(,,)",NULL}', '{"(1,x,2)"}'],
    "positive": ["1", "2"],
}

# Settings that change how values are printed or read.
ODD_SETTINGS = """
    SET TimeZone = 'Asia/Kathmandu'; SET DateStyle = 'SQL, DMY'; SET extra_float_digits = -10;
    SET IntervalStyle = sql_standard; SET bytea_output = escape;
"""

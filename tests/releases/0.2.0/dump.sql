DO $$BEGIN CREATE ROLE frozen_reader LOGIN; EXCEPTION WHEN duplicate_object THEN END$$;

--
-- PostgreSQL database dump
--



SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: audit; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA audit;


--
-- Name: shop; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA shop;


--
-- Name: audit_spine; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS audit_spine WITH SCHEMA audit;


--
-- Name: EXTENSION audit_spine; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON EXTENSION audit_spine IS 'An append-only audit log of every write';


--
-- Name: mood; Type: TYPE; Schema: public; Owner: -
--

CREATE TYPE public.mood AS ENUM (
    'calm',
    'cross'
);


--
-- Name: size; Type: TYPE; Schema: public; Owner: -
--

CREATE TYPE public.size AS (
	height numeric,
	unit text
);


--
-- Name: spine_saved_policy(); Type: FUNCTION; Schema: audit; Owner: -
--

CREATE FUNCTION audit.spine_saved_policy() RETURNS jsonb
    LANGUAGE sql STABLE
    AS $_$SELECT $json${"actor_fallback":"app.who","node":"eu-1","require_archive":"on"}$json$::pg_catalog.jsonb$_$;
ALTER FUNCTION audit.spine_saved_policy() DEPENDS ON EXTENSION audit_spine;


--
-- Name: spine_saved_schema_rules(); Type: FUNCTION; Schema: audit; Owner: -
--

CREATE FUNCTION audit.spine_saved_schema_rules() RETURNS jsonb
    LANGUAGE sql STABLE
    AS $_$SELECT $json${"shop":{"except_tables":["%_sessions"],"redact":["%password%"]}}$json$::pg_catalog.jsonb$_$;
ALTER FUNCTION audit.spine_saved_schema_rules() DEPENDS ON EXTENSION audit_spine;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: audit_log_000001; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.audit_log_000001 (
    seq bigint NOT NULL,
    id uuid NOT NULL,
    at timestamp with time zone NOT NULL,
    tx bigint NOT NULL,
    xid xid8,
    op text NOT NULL COLLATE pg_catalog."C",
    action text COLLATE pg_catalog."C",
    table_name text COLLATE pg_catalog."C",
    table_id uuid,
    record_id text COLLATE pg_catalog."C",
    old_record_id text COLLATE pg_catalog."C",
    old_values jsonb,
    new_values jsonb,
    actor text COLLATE pg_catalog."C",
    tenant text COLLATE pg_catalog."C",
    request_id text COLLATE pg_catalog."C",
    reason text,
    ip inet,
    metadata jsonb,
    db_user text COLLATE pg_catalog."C",
    db_role text COLLATE pg_catalog."C",
    application text COLLATE pg_catalog."C",
    node text COLLATE pg_catalog."C",
    source text COLLATE pg_catalog."C",
    source_id text COLLATE pg_catalog."C",
    erased boolean NOT NULL,
    old_exact jsonb,
    new_exact jsonb,
    unchanged jsonb,
    step bigint NOT NULL,
    prior_step bigint,
    cause_step bigint,
    structure jsonb,
    seed bytea,
    erasure jsonb,
    extra jsonb
);
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN old_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN new_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN actor SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN reason SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN ip SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN metadata SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN old_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN new_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN unchanged SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN seed SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN erasure SET STATISTICS 0;


--
-- Name: audit_log_000002; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.audit_log_000002 (
    seq bigint NOT NULL,
    id uuid NOT NULL,
    at timestamp with time zone NOT NULL,
    tx bigint NOT NULL,
    xid xid8,
    op text NOT NULL COLLATE pg_catalog."C",
    action text COLLATE pg_catalog."C",
    table_name text COLLATE pg_catalog."C",
    table_id uuid,
    record_id text COLLATE pg_catalog."C",
    old_record_id text COLLATE pg_catalog."C",
    old_values jsonb,
    new_values jsonb,
    actor text COLLATE pg_catalog."C",
    tenant text COLLATE pg_catalog."C",
    request_id text COLLATE pg_catalog."C",
    reason text,
    ip inet,
    metadata jsonb,
    db_user text COLLATE pg_catalog."C",
    db_role text COLLATE pg_catalog."C",
    application text COLLATE pg_catalog."C",
    node text COLLATE pg_catalog."C",
    source text COLLATE pg_catalog."C",
    source_id text COLLATE pg_catalog."C",
    erased boolean NOT NULL,
    old_exact jsonb,
    new_exact jsonb,
    unchanged jsonb,
    step bigint NOT NULL,
    prior_step bigint,
    cause_step bigint,
    structure jsonb,
    seed bytea,
    erasure jsonb,
    extra jsonb
);
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN old_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN new_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN actor SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN reason SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN ip SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN metadata SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN old_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN new_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN unchanged SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN seed SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN erasure SET STATISTICS 0;


--
-- Name: audit_log_000003; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.audit_log_000003 (
    seq bigint NOT NULL,
    id uuid NOT NULL,
    at timestamp with time zone NOT NULL,
    tx bigint NOT NULL,
    xid xid8,
    op text NOT NULL COLLATE pg_catalog."C",
    action text COLLATE pg_catalog."C",
    table_name text COLLATE pg_catalog."C",
    table_id uuid,
    record_id text COLLATE pg_catalog."C",
    old_record_id text COLLATE pg_catalog."C",
    old_values jsonb,
    new_values jsonb,
    actor text COLLATE pg_catalog."C",
    tenant text COLLATE pg_catalog."C",
    request_id text COLLATE pg_catalog."C",
    reason text,
    ip inet,
    metadata jsonb,
    db_user text COLLATE pg_catalog."C",
    db_role text COLLATE pg_catalog."C",
    application text COLLATE pg_catalog."C",
    node text COLLATE pg_catalog."C",
    source text COLLATE pg_catalog."C",
    source_id text COLLATE pg_catalog."C",
    erased boolean NOT NULL,
    old_exact jsonb,
    new_exact jsonb,
    unchanged jsonb,
    step bigint NOT NULL,
    prior_step bigint,
    cause_step bigint,
    structure jsonb,
    seed bytea,
    erasure jsonb,
    extra jsonb
);
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN old_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN new_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN actor SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN reason SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN ip SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN metadata SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN old_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN new_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN unchanged SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN seed SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN erasure SET STATISTICS 0;


--
-- Name: notes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.notes (
    body text
);


--
-- Name: people; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.people (
    id integer NOT NULL,
    org text,
    name text,
    email text,
    pin text,
    note text,
    seen integer,
    gone boolean,
    age integer
);


--
-- Name: things; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.things (
    id bigint NOT NULL,
    title text,
    price numeric,
    ratio double precision,
    doc jsonb,
    raw json,
    tags text[],
    grid integer[],
    bytes bytea,
    day date,
    made timestamp with time zone,
    took interval,
    ref uuid,
    host inet,
    span int4range,
    mood public.mood,
    size public.size
);


--
-- Name: carts; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.carts (
    id integer NOT NULL,
    owner integer
);


--
-- Name: sales; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.sales (
    region text NOT NULL,
    id integer NOT NULL,
    total numeric,
    password text
)
PARTITION BY LIST (region);


--
-- Name: north; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.north (
    region text NOT NULL,
    id integer NOT NULL,
    total numeric,
    password text
);


--
-- Name: south; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.south (
    region text NOT NULL,
    id integer NOT NULL,
    total numeric,
    password text
);


--
-- Name: web_sessions; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.web_sessions (
    id integer
);


--
-- Name: audit_log_000001; Type: TABLE ATTACH; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log ATTACH PARTITION audit.audit_log_000001 FOR VALUES FROM ('10000000000') TO ('20000000000');


--
-- Name: audit_log_000002; Type: TABLE ATTACH; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log ATTACH PARTITION audit.audit_log_000002 FOR VALUES FROM ('20000000000') TO ('30000000000');


--
-- Name: audit_log_000003; Type: TABLE ATTACH; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log ATTACH PARTITION audit.audit_log_000003 FOR VALUES FROM ('30000000000') TO ('40000000000');


--
-- Name: north; Type: TABLE ATTACH; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.sales ATTACH PARTITION shop.north FOR VALUES IN ('north');


--
-- Name: south; Type: TABLE ATTACH; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.sales ATTACH PARTITION shop.south FOR VALUES IN ('south');


--
-- Data for Name: audit_log_000001; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000001 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
10000000000	01a2d128-cfb0-70f7-b8fb-7cc8db3903d5	2027-01-01 12:10:42.480052+00	10000000000	739	ADMIN	enable	public.things	9eb1729b-8d94-414e-912b-6d2a2481e5cd	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\xe92e848e4b3c64f36ebf04393ac2d230	\N	\N
10000000001	01a2d128-cfb3-7cbd-8b79-3825e3299db9	2027-01-01 12:10:42.483048+00	10000000000	739	ADMIN	enable	public.notes	0f59c935-fba1-46eb-967e-f2d1fe801567	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\x2a657b639f5a181eb46a2df2de794c79	\N	\N
10000000002	01a2d128-cfb6-7c18-8451-2fb497a27bce	2027-01-01 12:10:42.486383+00	10000000002	741	INSERT	\N	public.things	9eb1729b-8d94-414e-912b-6d2a2481e5cd	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x70969923bfba5ca0faab7cc2ce1e8885	\N	\N
10000000003	01a2d128-cfb6-7c3c-9a4c-f6c055c2fc39	2027-01-01 12:10:42.486463+00	10000000002	741	INSERT	\N	public.things	9eb1729b-8d94-414e-912b-6d2a2481e5cd	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\xf99210ac665885e7d7002b2bf7354648	\N	\N
10000000004	01a2d128-cfb6-7656-a71d-e6ff96cc947e	2027-01-01 12:10:42.486908+00	10000000002	741	INSERT	\N	public.notes	0f59c935-fba1-46eb-967e-f2d1fe801567	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x921accfcdb4485120930e16bb5c0bec7	\N	\N
10000000005	01a2d128-cfb6-746e-92ce-90dbbfc356bd	2027-01-01 12:10:42.48693+00	10000000002	741	INSERT	\N	public.notes	0f59c935-fba1-46eb-967e-f2d1fe801567	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\xc5c1af8895ab0503a87e7fcdbf257352	\N	\N
10000000006	01a2d128-cfb9-7a44-b1de-1341c6e9bd93	2027-01-01 12:10:42.489359+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\xfef6c9ac20f4533fa8485af07a80afce	\N	\N
10000000007	01a2d128-cfbb-7158-83bc-eb0e5c7b27a2	2027-01-01 12:10:42.491791+00	10000000006	743	ADMIN	enable	shop.sales	d657c9a1-253a-40db-a603-da918e170b76	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\xf5a329988ef8286340760704e3a68c58	\N	\N
10000000008	01a2d128-cfbf-700c-b506-937a5b971500	2027-01-01 12:10:42.495318+00	10000000006	743	DDL	CREATE TABLE	shop.sales	d657c9a1-253a-40db-a603-da918e170b76	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\xa8c9fd08281e0678bbcf8b7c8d838d1a	\N	\N
10000000009	01a2d128-cfc3-792a-a9aa-36c602e23111	2027-01-01 12:10:42.499019+00	10000000006	743	DDL	CREATE TABLE	shop.sales	d657c9a1-253a-40db-a603-da918e170b76	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\xbc3808671c7fb46b63c20215f18492ea	\N	\N
10000000010	01a2d128-cfc6-7680-8f33-96da9ef7222b	2027-01-01 12:10:42.502344+00	10000000010	745	INSERT	\N	shop.sales	d657c9a1-253a-40db-a603-da918e170b76	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x94f7928dbccacdb89346f6c6ec1b6220	\N	\N
10000000011	01a2d128-cfc6-7833-971c-afae9ffd937e	2027-01-01 12:10:42.50288+00	10000000010	745	INSERT	\N	shop.sales	d657c9a1-253a-40db-a603-da918e170b76	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xbd7d7da5a69c56d3bb92e39705d8fdbd	\N	\N
10000000013	01a2d128-cfc9-7442-ac01-f9f67f1ce188	2027-01-01 12:10:42.505799+00	10000000013	749	UPDATE	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x9ed0b638cd070ae9f58fdf02c10c9564	\N	\N
10000000014	01a2d128-cfca-7e59-957b-d32a4182bd58	2027-01-01 12:10:42.506725+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xb6f056a18ec7243564f97afd4bbe288c	\N	\N
10000000015	01a2d128-cfcd-7f3d-b44d-9ec63f29ae7b	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	3	\N	\N	\N	\\x3721bc2855856656a9fa888e3782c117	\N	\N
10000000016	01a2d128-cfce-7fcd-88b5-bf39bc0c5312	2027-01-01 12:10:42.510143+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x72bed619406f3f6d65a41e6daedf4ad7	\N	\N
10000000018	01a2d128-cfd3-78ea-98f9-7e89c6675f33	2027-01-01 12:10:42.515408+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x516356e12ec00b6ea5420220c8fc377d	\N	\N
10000000017	01a2d128-cfcf-7051-8efd-e9d0f5272896	2027-01-01 12:10:42.511124+00	10000000017	755	UPDATE	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "dc2d79552f1ea74438310fb2ce3a6b55"}, "commitments": {"value:email": "68077650fd583a4d16dfc5deb01b9b290a7bc25d5de30d2fd2a4cbcf363f6007"}}	\N
10000000019	01a2d128-cfd6-7356-9f97-e540ba4d557c	2027-01-01 12:10:42.51802+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x8eaf175dbcf8af26eefc005edbac1da1	\N	\N
10000000012	01a2d128-cfc8-7344-b5ad-5d49a7f23097	2027-01-01 12:10:42.504632+00	10000000012	747	INSERT	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "d0a38ae095210a4b86ef19080e83a830", "value:org": "49a5039fa92e91620643c0d1f3d477f0", "value:gone": "544bced9eb3d943991dbec98704438fb", "value:name": "cf4beff7410da20cd88d37370a8af9f2", "value:seen": "0f3c8b314215853914a2deda11d0502a", "value:word": "0e5d3a3bcdb2b12c5b0feb740473bd61", "column:seed": "582d1279f2962697f8a15ac0044b9ea4"}, "commitments": {"value:email": "70688bc52298a74c08e163d337d5f1eb444699e4561b8f86e4e6573bce49ec3c", "column:actor": "d3ececc2c9481e68b95c84439f3b6e1734c16e88bb272f0822f47091b05dd7bc"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d128-d07b-71b3-a7d9-149f5b9a0625	2027-01-01 12:10:42.683624+00	20000000000	768	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xb3f18acba0eb6879c3b86434f6e39aa2	\N	\N
20000000001	01a2d128-d07d-76d5-9b13-45fceeeb5002	2027-01-01 12:10:42.685086+00	20000000001	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xcbdee3820c2a62b1d10b342b83211a9b	\N	\N
20000000002	01a2d128-d086-7ae5-b72e-92ad719390e4	2027-01-01 12:10:42.694079+00	20000000002	770	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 10, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\x9d7f6e7ae001f17be8e1119542e32a84	\N	\N
20000000003	01a2d128-d08b-7a44-8c2e-ef12df635aa8	2027-01-01 12:10:42.69943+00	20000000003	771	DDL	ALTER TABLE	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\x3dc8e9415815bb85e34e60a49402686b	\N	\N
20000000004	01a2d128-d08e-7eb1-bd95-149a70132d8d	2027-01-01 12:10:42.702623+00	20000000003	771	DDL	ALTER TABLE	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\\x2a97dd4f566400a67246f9ccd4aa5bbc	\N	\N
20000000005	01a2d128-d091-7102-bc11-7116de500c0a	2027-01-01 12:10:42.705995+00	20000000005	773	UPDATE	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\xb35eb7f716e40a0750bd835d629c47d5	\N	\N
20000000006	01a2d128-d092-7c3c-8ba5-8fe47d2a0d01	2027-01-01 12:10:42.70683+00	20000000006	775	UPDATE	soft_delete	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x326bd8489cf44453598ae11c868399cf	\N	\N
20000000007	01a2d128-d094-7aa9-8d67-6a418652033a	2027-01-01 12:10:42.708846+00	20000000007	777	UPDATE	\N	public.things	9eb1729b-8d94-414e-912b-6d2a2481e5cd	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x56959c1f48026500704cd601e592b812	\N	\N
20000000008	01a2d128-d095-76d6-b593-7c4938cbb9df	2027-01-01 12:10:42.709752+00	20000000008	779	DELETE	\N	public.things	9eb1729b-8d94-414e-912b-6d2a2481e5cd	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\x6e67da7ab5a3ace613044d65bb49c80f	\N	\N
20000000009	01a2d128-d097-7c0c-bbc5-d3fe7b7d0bbb	2027-01-01 12:10:42.711507+00	20000000009	781	DELETE	\N	shop.sales	d657c9a1-253a-40db-a603-da918e170b76	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7926625e66d860629e0c963fa163854e	\N	\N
20000000010	01a2d128-d098-71fa-af8e-426073ca1a84	2027-01-01 12:10:42.71204+00	20000000009	781	INSERT	\N	shop.sales	d657c9a1-253a-40db-a603-da918e170b76	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xc64837d34c1f0da0aa898c439c8f6cb6	\N	\N
20000000011	01a2d128-d09d-797f-bd5e-03c1d782f6f3	2027-01-01 12:10:42.717021+00	20000000011	783	UPDATE	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	7	5	\N	\N	\\x06469f1b30a0ebcea228788caf49d408	\N	\N
20000000012	01a2d128-d09d-76fd-ba15-a67da606d6c7	2027-01-01 12:10:42.717131+00	20000000011	783	INSERT	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	6	\N	\N	\N	\\x30e82761e22a7ebca86812758cd7da02	\N	\N
20000000013	01a2d128-d0a5-7714-840b-4d52b35eb881	2027-01-01 12:10:42.725936+00	20000000013	785	ADMIN	enable	shop.carts	c6bd25d4-e030-47ca-baa7-75ddc9bae803	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}}, "complete": true}	\\x9d3d2d9ea36a2be239760d9422d2e475	\N	\N
20000000014	01a2d128-d0a6-7d06-9a1c-cb843b33dea8	2027-01-01 12:10:42.726904+00	20000000013	785	INSERT	\N	shop.carts	c6bd25d4-e030-47ca-baa7-75ddc9bae803	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x044166e9fe2c0042ffcc213a98dd370d	\N	\N
20000000015	01a2d128-d0a8-7fe1-b22b-57b9eb38e8d4	2027-01-01 12:10:42.728828+00	20000000015	787	DELETE	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x4a938ca53fc69147d8d61e44504dda31	\N	\N
20000000016	01a2d128-d0a9-7108-a194-fb61464ba6b3	2027-01-01 12:10:42.729198+00	20000000015	787	DELETE	\N	shop.carts	c6bd25d4-e030-47ca-baa7-75ddc9bae803	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\xa1036ccc9071d72b500ed8a4dbb8b006	\N	\N
20000000017	01a2d128-d0aa-7786-a8fc-b86da527e376	2027-01-01 12:10:42.730325+00	20000000017	789	TRUNCATE	\N	public.notes	0f59c935-fba1-46eb-967e-f2d1fe801567	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xf5f31d331e20df97fdbdb9400afbb658	\N	\N
20000000018	01a2d128-d0aa-7f04-a1a9-174a6f051992	2027-01-01 12:10:42.730344+00	20000000017	789	TRUNCATE	\N	public.notes	0f59c935-fba1-46eb-967e-f2d1fe801567	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xa3450f5779cfb31497dda0ec99bad707	\N	\N
20000000019	01a2d128-d0ac-7731-9e6b-c29be6ea2116	2027-01-01 12:10:42.732866+00	20000000019	791	SNAPSHOT	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x24cf1dd0be4e512a08c422d7d52bd099	\N	\N
20000000020	01a2d128-d0ac-762e-b9a1-c9258241455e	2027-01-01 12:10:42.732889+00	20000000019	791	SNAPSHOT	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xbc863d7b2db0f305ba1fc67eaca32ecc	\N	\N
20000000021	01a2d128-d0ac-7222-abe7-f722743ad174	2027-01-01 12:10:42.732901+00	20000000019	791	SNAPSHOT	\N	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xb91700f00d981429f55b7e725270ebe2	\N	\N
20000000022	01a2d128-d0ad-70a8-b749-c3b2a6943f25	2027-01-01 12:10:42.733723+00	20000000019	791	ADMIN	snapshot	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\x3ab3488d1cb341bcf8abd8bd179f81e4	\N	\N
20000000023	01a2d128-d15d-7344-ac2d-6ba21af79816	2027-01-01 12:10:42.909036+00	20000000023	798	UPDATE	\N	shop.sales	d657c9a1-253a-40db-a603-da918e170b76	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7dbd8e2039c3370c3c592e846b2931cc	\N	\N
\.


--
-- Data for Name: audit_log_000003; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000003 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
\.


--
-- Data for Name: spine_archives; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_archives (location, segments, erased_through) FROM stdin;
/srv/audit	{0,1}	10000000019
\.


--
-- Data for Name: spine_consumers; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_consumers (name, "position", advanced_at) FROM stdin;
warehouse	11	2027-01-01 12:10:42.473113+00
\.


--
-- Data for Name: spine_erasure_requests; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_erasure_requests (id, request, reason, through_seq, locations) FROM stdin;
\.


--
-- Data for Name: spine_imported; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_imported (seq, fingerprint, source, source_id) FROM stdin;
10000000015	0	old_log	
10000000015	3985254397661519787	old_log	a-1
\.


--
-- Data for Name: spine_origin; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_origin (origin) FROM stdin;
audit_spine/c50f1110-d602-4746-bedf-797a501a60ae
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-01 12:10:42.462451+00
\.


--
-- Data for Name: spine_restarts; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_restarts (at) FROM stdin;
\.


--
-- Data for Name: spine_seals; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_seals (first_index, size, first_seq, last_seq, frontier, nodes) FROM stdin;
0	5	2	6	\\x	\\x9fef9d4848c93dffa26cbaec747695b77ef04979c1cddf589dacf3d843eebdf592891c5ad94fdb6d778068888834397c45ac4cbfbf190a3a3bdc75c6c0233871
5	1	7	7	\\x9fef9d4848c93dffa26cbaec747695b77ef04979c1cddf589dacf3d843eebdf592891c5ad94fdb6d778068888834397c45ac4cbfbf190a3a3bdc75c6c0233871	\\xfad1b41509ff17a66dceb557b6c20b3c01f6e62764c20a27c8ba6618bee5a0e1
6	2	8	9	\\x9fef9d4848c93dffa26cbaec747695b77ef04979c1cddf589dacf3d843eebdf5e38423aec17269938356057818fed57bf4fd39493ebc8fde104d2681368deb06	\\x1ce977181c70fc59693db59033e880170c62b06cd811f26aa9f2325f7eb9612d
8	2	10	11	\\xc0243e437b43e64545bf565feb369151d9b3bba7304e51ab687599105cc09a88	\\x879dfe8d3a7908c7e3fa62b7f2c4e2fb53baf7a517f788977e0a3d2c5719a631
10	2	10000000000	10000000001	\\xc0243e437b43e64545bf565feb369151d9b3bba7304e51ab687599105cc09a88879dfe8d3a7908c7e3fa62b7f2c4e2fb53baf7a517f788977e0a3d2c5719a631	\\xd593ed29b5b60c41eaac51b4fb03c80c7600174632894414efe2a9e8c5d1b5d1
12	4	10000000002	10000000005	\\xc0243e437b43e64545bf565feb369151d9b3bba7304e51ab687599105cc09a88ff82a85f81b423eb5dee94322f8dc4eebabac563a8075197b1f1d1567177a69f	\\xa86fff2962b7057f8b0a1b08ae0a2553484a3227420e29f99ffe7fb02de66970
16	4	10000000006	10000000009	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353e	\\xd568f0e27a665bdd02cb44f58f277e841ea8a3434ea4356347e2d7cf5416a2c4
20	2	10000000010	10000000011	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353ed568f0e27a665bdd02cb44f58f277e841ea8a3434ea4356347e2d7cf5416a2c4	\\xe8495a846325a6d65898021f7c4fc3bcaa01f4d3b9252aac4a7c1c1ee56d81a6
22	1	10000000012	10000000012	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353ed568f0e27a665bdd02cb44f58f277e841ea8a3434ea4356347e2d7cf5416a2c4e8495a846325a6d65898021f7c4fc3bcaa01f4d3b9252aac4a7c1c1ee56d81a6	\\x295a9203d9133e4412c8d983126bc70d8a380b33886f662f5fc6ee3f10f2da1a
23	1	10000000013	10000000013	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353ed568f0e27a665bdd02cb44f58f277e841ea8a3434ea4356347e2d7cf5416a2c4e8495a846325a6d65898021f7c4fc3bcaa01f4d3b9252aac4a7c1c1ee56d81a6295a9203d9133e4412c8d983126bc70d8a380b33886f662f5fc6ee3f10f2da1a	\\x22d0a0eff390c3f4c738ee89ee23a5850b7337c877d3a476193771064c738fdf
24	1	10000000014	10000000014	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353ecf080d051ad4fefbfbf68dc873063cd1389b6c70fac37fa6c0a23773a826af67	\\xe3079e5da72c0cb8eaf44f19ee874ad567416bb02cfbe37dd7cdbcf9b8a1aabd
25	2	10000000015	10000000016	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353ecf080d051ad4fefbfbf68dc873063cd1389b6c70fac37fa6c0a23773a826af67e3079e5da72c0cb8eaf44f19ee874ad567416bb02cfbe37dd7cdbcf9b8a1aabd	\\x4a3e51e41ed984955758d47d735449a3e317fce7c6060f3f14fc6393281445a3f52425b256aba00bf29815640838199cc1c548a016484a5df3c92c689d061d80
27	1	10000000017	10000000017	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353ecf080d051ad4fefbfbf68dc873063cd1389b6c70fac37fa6c0a23773a826af67c1212aa37d5d4d36d0028990e3d81d0796f5fe4499788c1ee3bcd6650e91b640f52425b256aba00bf29815640838199cc1c548a016484a5df3c92c689d061d80	\\x624420c70b9b77969073eaeac5968562c418d2acc8f1e6232a8fd82048015add
28	1	10000000018	10000000018	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353ecf080d051ad4fefbfbf68dc873063cd1389b6c70fac37fa6c0a23773a826af67195ae6aa2cc7f209fccebbd8f2016917155915b357b08680990d616f7424cdec	\\xa5a6d6b082cadb343ffd04c9f40700fe55999e91857f2f1c67335bad026b16ef
29	1	10000000019	10000000019	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353ecf080d051ad4fefbfbf68dc873063cd1389b6c70fac37fa6c0a23773a826af67195ae6aa2cc7f209fccebbd8f2016917155915b357b08680990d616f7424cdeca5a6d6b082cadb343ffd04c9f40700fe55999e91857f2f1c67335bad026b16ef	\\xb6c509c9db60187a710b10e6831fd16c7680984add6af9be2c6dd12430518df2
30	5	20000000000	20000000004	\\x792b038d83e8461d20ea97cbfa9bb84106bd4a957b87ffbc4b9de4ee0c94353ecf080d051ad4fefbfbf68dc873063cd1389b6c70fac37fa6c0a23773a826af67195ae6aa2cc7f209fccebbd8f2016917155915b357b08680990d616f7424cdec9258aa9168223810c1b7f61a142d9baf73f37f2cd4bb2a0bf483833d9f14b103	\\xd68b65a8e5c7643a6d1cbd81ad0156f73fe8a5290a9243f84e30b75593bd857a95a7eaff4f4ed05df47f96c312b4ef195312238bb379644365190a078d0e98b2b206eb98573f84dcbdf59781df314786325d3053403e55e41959ddd12e2fdbcf
35	1	20000000005	20000000005	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c95a7eaff4f4ed05df47f96c312b4ef195312238bb379644365190a078d0e98b2b206eb98573f84dcbdf59781df314786325d3053403e55e41959ddd12e2fdbcf	\\xa43d538e9bb33bcabe80500e70fe512faac0a421371936627a565738b132530a
36	1	20000000006	20000000006	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c13f03553915a36704898ee22302a7b98b0377ce4104ae1c3fd9e3a160d8de4f2	\\x5dd332206d852626c0758b67fc365a4aee0294de0d5e813180b251de489ec48b
37	1	20000000007	20000000007	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c13f03553915a36704898ee22302a7b98b0377ce4104ae1c3fd9e3a160d8de4f25dd332206d852626c0758b67fc365a4aee0294de0d5e813180b251de489ec48b	\\xeb8304cf6210e55c718e9a4ebebec45ffade524f79cb2e55f262fd53df64d284
38	1	20000000008	20000000008	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c13f03553915a36704898ee22302a7b98b0377ce4104ae1c3fd9e3a160d8de4f2aaf9501df9c5c36ff0a890375165bdce1f3ed6b99e8005f14f9f25386cd59e1d	\\x6d95bd2434d4e9188045f59d29befc451be80f5177d4e953bd2a99c5085c5f81
39	2	20000000009	20000000010	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c13f03553915a36704898ee22302a7b98b0377ce4104ae1c3fd9e3a160d8de4f2aaf9501df9c5c36ff0a890375165bdce1f3ed6b99e8005f14f9f25386cd59e1d6d95bd2434d4e9188045f59d29befc451be80f5177d4e953bd2a99c5085c5f81	\\xccd1f705931dfdc585581c246578009855edf397c7cbd1179a5f1bc093f833dd904f5a55dd5e077dbe04d042675842c4163d60774afffd938d0d7924c77f7235
41	2	20000000011	20000000012	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c1d0e51ae9d053db192c15f1e651b55c5b576b768a45fa42ecc7a1b6c7dc04c9c904f5a55dd5e077dbe04d042675842c4163d60774afffd938d0d7924c77f7235	\\xcf4fcb4017dfd43fc94010a0f7cc7161be2ca61ec1b48dab24ec3e25ac28bd04b703b36b308bb9cbf4a8475dbf5dfe8ef3a02b312f207df6fcc7ea09e6165a58
43	2	20000000013	20000000014	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c1d0e51ae9d053db192c15f1e651b55c5b576b768a45fa42ecc7a1b6c7dc04c9c71f7bcdbe773f3bf32c7d340603167ecab97dcfd47aa2646356de9f5ce5d4df6b703b36b308bb9cbf4a8475dbf5dfe8ef3a02b312f207df6fcc7ea09e6165a58	\\x1f6b09b1024b7c48c9ee5d095bdcac9718fe8c00b83f592587e5174d7aa1bf645f060796588c985280e54b16120dbcad003b564f0af4889d79d3656dd4d02d4c
45	2	20000000015	20000000016	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c1d0e51ae9d053db192c15f1e651b55c5b576b768a45fa42ecc7a1b6c7dc04c9cc7ea068f401feb8ecb6ab8112a6532937fcd4c0b2045cde54273c977df5837055f060796588c985280e54b16120dbcad003b564f0af4889d79d3656dd4d02d4c	\\xf3e7be155cc4bf085d68928d02dfd94047536eaf2bdbf1d8c7d958cb7418c6807dcdeca4c944919ca1e1d71ed36d517e2376104d7806192e1366fe1d91451859
47	2	20000000017	20000000018	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c1d0e51ae9d053db192c15f1e651b55c5b576b768a45fa42ecc7a1b6c7dc04c9cc7ea068f401feb8ecb6ab8112a6532937fcd4c0b2045cde54273c977df5837059535ae76d2196455e4fc2293b1874deeecf4eabc9aac2ae2b1bcbad15e7a85d07dcdeca4c944919ca1e1d71ed36d517e2376104d7806192e1366fe1d91451859	\\x341cb943542785209517105a3e74f56c995b18d675f645a6bbbfab0d07827e43655df2110aaa92fafbfe3838dffa76269271073e85c859058365c2b9f062bc27
49	4	20000000019	20000000022	\\x84b5d461ffdaec1f9b73c85e51ed52962717b0918888ca2f98d9297333147a1c1188922d96bea0062f10b60070c202252496903941aa1ea605cc5384f3dd0ea3655df2110aaa92fafbfe3838dffa76269271073e85c859058365c2b9f062bc27	\\xc448dab71330430192d94565394ae8952b77d530b50abb3c40e20693c8c5646468536f0c5327268ca6f14bbb6c6bf630fabf4039af1e0535a996ad4069dad7e1dfaebf1d4f2a0f5c40aafff949528d1b85e554299a5e3cf490a4c6967b8eb4d2
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d128-cf95-7f51-95aa-c322a62408f5	2027-01-01 12:10:42.453065+00	7	\N	ADMIN	enable	public.users	3731eec8-5f15-49bf-8dd1-2e24e589fb88	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
10	01a2d128-cf9b-712b-ab2f-e19e1590a449	2027-01-01 12:10:42.459419+00	10	\N	DDL	ALTER TABLE	public.users	3731eec8-5f15-49bf-8dd1-2e24e589fb88	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
11	01a2d128-cf9e-7a7a-aadd-911ee2a321ef	2027-01-01 12:10:42.462451+00	10	\N	DDL	ALTER TABLE	public.people	3731eec8-5f15-49bf-8dd1-2e24e589fb88	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
\.


--
-- Data for Name: spine_tenant_bindings; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_tenant_bindings (role, tenant) FROM stdin;
frozen_reader	acme
\.


--
-- Data for Name: notes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.notes (body) FROM stdin;
\.


--
-- Data for Name: people; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.people (id, org, name, email, pin, note, seen, gone, age) FROM stdin;
3	acme	Zoë	\N	SEKRET	\N	0	f	\N
1	acme	Anne	ann@example.com	SEKRET2	SEKRET	0	f	40
20	zenith	Bob	\N	\N	\N	0	t	\N
\.


--
-- Data for Name: things; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.things (id, title, price, ratio, doc, raw, tags, grid, bytes, day, made, took, ref, host, span, mood, size) FROM stdin;
1	Roman vase	1.500	0.1	{"a": 2}	{"k": 1}	{old,"a,b",NULL}	{{1,2},{3,4}}	\\x00ff	2024-02-29	2025-01-01 10:00:00.000001+00	1 mon 2 days 00:00:03	11111111-2222-4333-8444-555555555555	192.0.2.0/24	[1,5)	cross	(2.50,cm)
\.


--
-- Data for Name: carts; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.carts (id, owner) FROM stdin;
\.


--
-- Data for Name: north; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.north (region, id, total, password) FROM stdin;
\.


--
-- Data for Name: south; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.south (region, id, total, password) FROM stdin;
south	1	10.00	SEKRET
south	2	3	\N
\.


--
-- Data for Name: web_sessions; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.web_sessions (id) FROM stdin;
\.


--
-- Name: audit_log_seq; Type: SEQUENCE SET; Schema: audit; Owner: -
--

SELECT pg_catalog.setval('audit.audit_log_seq', 20000000024, false);


--
-- Name: audit_log_000001 audit_log_000001_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log_000001
    ADD CONSTRAINT audit_log_000001_pkey PRIMARY KEY (seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000002 audit_log_000002_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log_000002
    ADD CONSTRAINT audit_log_000002_pkey PRIMARY KEY (seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000003 audit_log_000003_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log_000003
    ADD CONSTRAINT audit_log_000003_pkey PRIMARY KEY (seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: things things_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.things
    ADD CONSTRAINT things_pkey PRIMARY KEY (id);


--
-- Name: people users_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.people
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);


--
-- Name: carts carts_pkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.carts
    ADD CONSTRAINT carts_pkey PRIMARY KEY (id);


--
-- Name: sales sales_pkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.sales
    ADD CONSTRAINT sales_pkey PRIMARY KEY (region, id);


--
-- Name: north north_pkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.north
    ADD CONSTRAINT north_pkey PRIMARY KEY (region, id);


--
-- Name: south south_pkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.south
    ADD CONSTRAINT south_pkey PRIMARY KEY (region, id);


--
-- Name: audit_log_000001_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_action ON audit.audit_log_000001 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000001_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_old_record ON audit.audit_log_000001 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000001_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_record ON audit.audit_log_000001 USING btree (record_id, table_name);


--
-- Name: audit_log_000001_span; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_span ON audit.audit_log_000001 USING brin (tx, at) WITH (pages_per_range='32');


--
-- Name: audit_log_000001_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_structure ON audit.audit_log_000001 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000002_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_action ON audit.audit_log_000002 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000002_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_old_record ON audit.audit_log_000002 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000002_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_record ON audit.audit_log_000002 USING btree (record_id, table_name);


--
-- Name: audit_log_000002_span; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_span ON audit.audit_log_000002 USING brin (tx, at) WITH (pages_per_range='32');


--
-- Name: audit_log_000002_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_structure ON audit.audit_log_000002 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000003_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_action ON audit.audit_log_000003 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000003_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_old_record ON audit.audit_log_000003 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000003_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_record ON audit.audit_log_000003 USING btree (record_id, table_name);


--
-- Name: audit_log_000003_span; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_span ON audit.audit_log_000003 USING brin (tx, at) WITH (pages_per_range='32');


--
-- Name: audit_log_000003_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_structure ON audit.audit_log_000003 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: north_pkey; Type: INDEX ATTACH; Schema: shop; Owner: -
--

ALTER INDEX shop.sales_pkey ATTACH PARTITION shop.north_pkey;


--
-- Name: south_pkey; Type: INDEX ATTACH; Schema: shop; Owner: -
--

ALTER INDEX shop.sales_pkey ATTACH PARTITION shop.south_pkey;


--
-- Name: audit_log_000001 append_only; Type: TRIGGER; Schema: audit; Owner: -
--

CREATE TRIGGER append_only BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON audit.audit_log_000001 FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_append_only();

ALTER TABLE audit.audit_log_000001 ENABLE ALWAYS TRIGGER append_only;


--
-- Name: audit_log_000002 append_only; Type: TRIGGER; Schema: audit; Owner: -
--

CREATE TRIGGER append_only BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON audit.audit_log_000002 FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_append_only();

ALTER TABLE audit.audit_log_000002 ENABLE ALWAYS TRIGGER append_only;


--
-- Name: audit_log_000003 append_only; Type: TRIGGER; Schema: audit; Owner: -
--

CREATE TRIGGER append_only BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON audit.audit_log_000003 FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_append_only();

ALTER TABLE audit.audit_log_000003 ENABLE ALWAYS TRIGGER append_only;


--
-- Name: notes audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"0f59c935-fba1-46eb-967e-f2d1fe801567"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"3731eec8-5f15-49bf-8dd1-2e24e589fb88","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"9eb1729b-8d94-414e-912b-6d2a2481e5cd"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"0f59c935-fba1-46eb-967e-f2d1fe801567"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"3731eec8-5f15-49bf-8dd1-2e24e589fb88","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"9eb1729b-8d94-414e-912b-6d2a2481e5cd"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"0f59c935-fba1-46eb-967e-f2d1fe801567"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"3731eec8-5f15-49bf-8dd1-2e24e589fb88","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"9eb1729b-8d94-414e-912b-6d2a2481e5cd"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"c6bd25d4-e030-47ca-baa7-75ddc9bae803"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"d657c9a1-253a-40db-a603-da918e170b76","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"d657c9a1-253a-40db-a603-da918e170b76","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c6bd25d4-e030-47ca-baa7-75ddc9bae803"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"d657c9a1-253a-40db-a603-da918e170b76","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"d657c9a1-253a-40db-a603-da918e170b76","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"d657c9a1-253a-40db-a603-da918e170b76","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c6bd25d4-e030-47ca-baa7-75ddc9bae803"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"d657c9a1-253a-40db-a603-da918e170b76","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"d657c9a1-253a-40db-a603-da918e170b76","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"d657c9a1-253a-40db-a603-da918e170b76","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts carts_owner_fkey; Type: FK CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.carts
    ADD CONSTRAINT carts_owner_fkey FOREIGN KEY (owner) REFERENCES public.people(id) ON DELETE CASCADE;


--
-- Name: FUNCTION spine_saved_policy(); Type: ACL; Schema: audit; Owner: -
--

REVOKE ALL ON FUNCTION audit.spine_saved_policy() FROM PUBLIC;


--
-- Name: FUNCTION spine_saved_schema_rules(); Type: ACL; Schema: audit; Owner: -
--

REVOKE ALL ON FUNCTION audit.spine_saved_schema_rules() FROM PUBLIC;


--
-- Name: audit_spine_follow; Type: EVENT TRIGGER; Schema: -; Owner: -
--

CREATE EVENT TRIGGER audit_spine_follow ON ddl_command_end
   EXECUTE FUNCTION audit.spine_ddl_end();

ALTER EVENT TRIGGER audit_spine_follow ENABLE ALWAYS;


--
-- PostgreSQL database dump complete
--


GRANT audit_tenant_reader TO frozen_reader;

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
)
WITH (autovacuum_vacuum_threshold='0', autovacuum_vacuum_scale_factor='0', vacuum_index_cleanup='on');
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
10000000000	01a2d6b5-31a9-7cbf-90b2-e440245b88db	2027-01-02 14:02:08.681485+00	10000000000	739	ADMIN	enable	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\x6fa8a1b6acf03ff0435c25fd7344eaa5	\N	\N
10000000001	01a2d6b5-31ac-76c7-baa4-da65cf996dc9	2027-01-02 14:02:08.684164+00	10000000000	739	ADMIN	enable	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\x1c3c591d2331b37484bdc8f3085b4208	\N	\N
10000000002	01a2d6b5-31ae-71c9-8fff-f08a352e3fa9	2027-01-02 14:02:08.686329+00	10000000002	741	INSERT	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xc2e86625e1b164b2bdc481be6849c3f5	\N	\N
10000000003	01a2d6b5-31ae-7927-8e5b-6b24c498e7fa	2027-01-02 14:02:08.686383+00	10000000002	741	INSERT	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\x2a5744a30c756604f5080efb90a96482	\N	\N
10000000004	01a2d6b5-31ae-75c8-9056-d09a4206be18	2027-01-02 14:02:08.686674+00	10000000002	741	INSERT	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\xdb3da388424c86ade98a4659f4acae36	\N	\N
10000000005	01a2d6b5-31ae-7611-9ceb-f96f12f1ac09	2027-01-02 14:02:08.68669+00	10000000002	741	INSERT	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x5f72722ab1f41f0ace4163d6ee122d31	\N	\N
10000000006	01a2d6b5-31b0-7517-8f1d-2e79d41c4fca	2027-01-02 14:02:08.688614+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\x4e9fe633c4b96a3697194ac5a4a218c1	\N	\N
10000000007	01a2d6b5-31b2-76e8-b38e-9dff5753b30d	2027-01-02 14:02:08.690973+00	10000000006	743	ADMIN	enable	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\x97dc881b4db406a8abcac6a5bf620e63	\N	\N
10000000008	01a2d6b5-31b5-756b-8e1f-d6efeb312295	2027-01-02 14:02:08.693997+00	10000000006	743	DDL	CREATE TABLE	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	\N	\\x13a1918b4dbb84daee4936d08149ec4d	\N	\N
10000000009	01a2d6b5-31b9-7d40-a13f-f2d09d1558be	2027-01-02 14:02:08.697076+00	10000000006	743	DDL	CREATE TABLE	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	\N	\\xeaa341fb97001c530282949d86f2c270	\N	\N
10000000010	01a2d6b5-31ba-7f9b-8c14-184bbd762005	2027-01-02 14:02:08.69891+00	10000000010	745	INSERT	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7cbad2bcf9f276b4a5a8d754b3747452	\N	\N
10000000011	01a2d6b5-31bb-7c0b-b85e-05317dd7f527	2027-01-02 14:02:08.699271+00	10000000010	745	INSERT	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x0da68f72752399ab2fd4ee6aed0dbe84	\N	\N
10000000013	01a2d6b5-31bd-70f7-ae92-50daecb212b8	2027-01-02 14:02:08.701621+00	10000000013	749	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x8309f514e828e3f337461e49f1bba17f	\N	\N
10000000014	01a2d6b5-31be-7694-aecc-5def87ea253c	2027-01-02 14:02:08.702353+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe4b54c0dd7439a2402c438466e035ced	\N	\N
10000000015	01a2d6b5-31da-7fda-aebf-344be3803209	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	1	\N	\N	\N	\\x0643675155d671c488eda805eb67c8b3	\N	\N
10000000016	01a2d6b5-31db-7b62-8550-e2aed44d738e	2027-01-02 14:02:08.731321+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x9207bd69271d9ddd67860d3e38188fa6	\N	\N
10000000018	01a2d6b5-31e0-7ac6-85a6-91fa2f63cbd2	2027-01-02 14:02:08.736322+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xad1e739b091a18dd2155d73a64dc5dc6	\N	\N
10000000017	01a2d6b5-31dc-730f-ab26-1a8c3747a13c	2027-01-02 14:02:08.732401+00	10000000017	755	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "4518fade908da50cbc841565304c5cd5", "column:tenant": "d41875350664e3eda5018fd5df4f2fcd", "column:db_role": "9c0b9eccd2e3a43865bfea7eb331c501", "column:db_user": "c0058ea3d2028f71deb1c0b55e912c2c", "column:record_id": "fa47a40873a3bb36e2f685cc6dacd8c1"}, "version": 2, "commitments": {"value:email": "7f9c73fc5369fac19d07b3cb18ba22c31ca2ba0c9715adfce7cf9bd17ddd58d4"}}	\N
10000000019	01a2d6b5-31e3-7fd8-8621-b95d7a65cc5c	2027-01-02 14:02:08.739696+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x351358c6fe2f15c21133dc5c6b6baec5	\N	\N
10000000012	01a2d6b5-31bc-7491-ac87-11599f7a9714	2027-01-02 14:02:08.700635+00	10000000012	747	INSERT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "f237ed296726db6eaead76aabc347bab", "value:org": "2fe74182510d28bff8299d3afe0b9d8c", "value:gone": "5080d1eb9d0536a15ac3c0514a53218d", "value:name": "8d5203c5805a063e32682f7d12c6ef44", "value:seen": "5d3d3249c9fd0243ea29e205df449f60", "value:word": "451ccdc75b25b2ee6531d4179568edb7", "column:seed": "a2f5f160d7c34ca27c8b16f3b53f190d", "column:tenant": "88cc827a0f0374b88440d8a1515ea20f", "column:db_role": "018530edf0015a129ab3e9bb57d5009a", "column:db_user": "9d7ee94a2b7d87bc8cd6fbd6dc182351", "column:record_id": "cbf73917021560f6e59d7084f72f349e"}, "version": 2, "commitments": {"value:email": "3aadf711334822391e5bc7d1725f3ca5e5d417c540a80896f10970ddac27be4a", "column:actor": "a6ffa9502d9dbd03cf3e5286c07c18662e6f280ba2c1b5e503b8ce1bf6b02538"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d6b5-3288-7ec0-8ab3-f8db580dfe8e	2027-01-02 14:02:08.904345+00	20000000000	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x37c0607e7c6994b2d6a5633c8acf3d9e	\N	\N
20000000001	01a2d6b5-3289-7002-89ac-3bed98421774	2027-01-02 14:02:08.905293+00	20000000001	770	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x48c2e298284f0a50fc3d9df0976626f1	\N	\N
20000000002	01a2d6b5-3290-79eb-a815-a4f43122dbd7	2027-01-02 14:02:08.912082+00	20000000002	771	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 12, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xcab0611e36d1c1b70915cd48f88f6e3c	\N	\N
20000000003	01a2d6b5-3296-7c76-ae23-8b84d3b5d39f	2027-01-02 14:02:08.918012+00	20000000003	772	DDL	ALTER TABLE	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\x74a1a80f6d6e30448d78d62c1f63d7dc	\N	\N
20000000004	01a2d6b5-3299-757e-ab10-8da38a2a244e	2027-01-02 14:02:08.921948+00	20000000003	772	DDL	ALTER TABLE	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"added": {"age": null}, "after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}}	\\x4b41eb24e01c94809d0f468bd3510503	\N	\N
20000000005	01a2d6b5-329c-7d4c-a871-8a4f2fe3a593	2027-01-02 14:02:08.924257+00	20000000005	774	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\x442b0cac6b4c7933587e17f49fced0f4	\N	\N
20000000006	01a2d6b5-329d-7931-a820-309840487637	2027-01-02 14:02:08.925032+00	20000000006	776	UPDATE	soft_delete	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x2107d50dc1d0c9d54b512331180e60cd	\N	\N
20000000007	01a2d6b5-329e-7d62-b4f4-9095c0a8317e	2027-01-02 14:02:08.926613+00	20000000007	778	UPDATE	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x717130ea94c1d1238defef87f781bd83	\N	\N
20000000008	01a2d6b5-329f-765c-ad17-531fe9517453	2027-01-02 14:02:08.927406+00	20000000008	780	DELETE	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\x51aff4eea9e61151e06598039881abb0	\N	\N
20000000009	01a2d6b5-32a0-7f9a-bc8f-c1ebc673efae	2027-01-02 14:02:08.92878+00	20000000009	782	DELETE	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x555abd8ae88e847a28ff4c828cd77195	\N	\N
20000000010	01a2d6b5-32a1-7f19-8b00-4944ec85b758	2027-01-02 14:02:08.929127+00	20000000009	782	INSERT	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xad8a35bf59bc1ce15a5e329412aeab7e	\N	\N
20000000011	01a2d6b5-32a5-7495-9cdb-005174ac2825	2027-01-02 14:02:08.933606+00	20000000011	784	DDL	CREATE TRIGGER	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE public.count_up, fires: origin"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\x210c7263a1aab6ba9a04f73a83061261	\N	\N
20000000012	01a2d6b5-32a6-7e97-8946-4cc58229e538	2027-01-02 14:02:08.934554+00	20000000011	784	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	9	7	\N	\N	\\x420bfae5edd344dcc0b7e5422493c280	\N	\N
20000000013	01a2d6b5-32a6-7dff-90a8-6493c93fa212	2027-01-02 14:02:08.934617+00	20000000011	784	INSERT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	8	\N	\N	\N	\\xa0eff7e45643de6c31c07d580b6a78bb	\N	\N
20000000014	01a2d6b5-32aa-71e4-acaf-4e66b3d01bd2	2027-01-02 14:02:08.938058+00	20000000011	784	DDL	DROP FUNCTION	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE public.count_up, fires: origin"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	\N	\N	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	15	\N	\N	\N	\\xf1ecc9d144e7dd4b9b21bb42b6a2f4ed	\N	\N
20000000015	01a2d6b5-32b1-7d13-bdae-540dfe242be8	2027-01-02 14:02:08.945153+00	20000000015	786	ADMIN	enable	shop.carts	744d5259-aeae-8642-863a-90567a5a5988	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}, "references": [{"parent": "public.people", "columns": ["owner"], "parent_columns": ["id"]}]}, "complete": true}	\\x7cc2b320b0c989863e8e1c9aa6d01b1e	\N	\N
20000000016	01a2d6b5-32b1-76d2-89c9-471d1f6fc29a	2027-01-02 14:02:08.945967+00	20000000015	786	INSERT	\N	shop.carts	744d5259-aeae-8642-863a-90567a5a5988	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\xdb7faf6f59f5946ec7c3d087abf47611	\N	\N
20000000017	01a2d6b5-32b3-76cd-8a58-7edb7ebef421	2027-01-02 14:02:08.947456+00	20000000017	788	DELETE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x829ec912342a8352435b4eacf3883f34	\N	\N
20000000018	01a2d6b5-32b3-763e-a3b6-4b21f8faebed	2027-01-02 14:02:08.947694+00	20000000017	788	DELETE	\N	shop.carts	744d5259-aeae-8642-863a-90567a5a5988	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\xdf7fd4f2966e01d30907d822c001c091	\N	\N
20000000019	01a2d6b5-32b4-7544-a662-07d8ee1fa0ef	2027-01-02 14:02:08.948587+00	20000000019	790	TRUNCATE	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe1748fa5069a3d6cdc567f582e7ffbc1	\N	\N
20000000020	01a2d6b5-32b4-75df-975c-904148a240d9	2027-01-02 14:02:08.948603+00	20000000019	790	TRUNCATE	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xcb0b85813027a042e65e902b1b888fe4	\N	\N
20000000021	01a2d6b5-32b6-7e4b-a744-16d7eaafa0c3	2027-01-02 14:02:08.950483+00	20000000021	792	SNAPSHOT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe204dd4bc38afcb30b287063773ad29b	\N	\N
20000000022	01a2d6b5-32b6-73a1-b9ec-676cb99f794d	2027-01-02 14:02:08.950502+00	20000000021	792	SNAPSHOT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x81d022439c49eb50d7dd38eb443eaf1f	\N	\N
20000000023	01a2d6b5-32b6-7808-a276-3cb8b41ac0bc	2027-01-02 14:02:08.95051+00	20000000021	792	SNAPSHOT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xed1f9d59b367258de76d679b2137c517	\N	\N
20000000024	01a2d6b5-32b6-79e4-928b-3b0168159f14	2027-01-02 14:02:08.950903+00	20000000021	792	ADMIN	snapshot	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\x67d4a2893ce1e0e3bec9f9a43f6f7599	\N	\N
20000000025	01a2d6b5-3345-7ec2-ab2a-92bf464af0ea	2027-01-02 14:02:09.093739+00	20000000025	800	UPDATE	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x35b4a730ba35d85916071ee80a0b9d56	\N	\N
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
-- Data for Name: spine_commits; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_commits (tx, written, at, prepared, xid) FROM stdin;
\.


--
-- Data for Name: spine_consumers; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_consumers (name, "position", advanced_at) FROM stdin;
warehouse	13	2027-01-02 14:02:08.669703+00
\.


--
-- Data for Name: spine_erasure_requests; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_erasure_requests (id, request, reason, through_seq, locations) FROM stdin;
\.


--
-- Data for Name: spine_expiries; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_expiries (table_id, until, done_until) FROM stdin;
\.


--
-- Data for Name: spine_holds; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_holds (name, since) FROM stdin;
\.


--
-- Data for Name: spine_imported; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_imported (seq, fingerprint, source, source_id, contents) FROM stdin;
10000000015	0	old_log		0
10000000015	-8696320246029525205	old_log	a-1	-5368131613296063245
\.


--
-- Data for Name: spine_origin; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_origin (origin) FROM stdin;
audit_spine/a311a0ed-9962-4a09-b4e4-f8a89cc9761b
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-02 14:02:08.660916+00
\.


--
-- Data for Name: spine_restarts; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_restarts (at) FROM stdin;
\.


--
-- Data for Name: spine_seals; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_seals (first_index, size, first_seq, last_seq, frontier, nodes, version) FROM stdin;
0	5	2	6	\\x	\\x21f455da178a4ead229655c0acc3f6f0b387d0b385417c9200cc8926a46ed929e551dd5b58050e5599680fe8fc07dab13c902bddd22db5a548746d6374ae0b48	2
5	1	7	7	\\x21f455da178a4ead229655c0acc3f6f0b387d0b385417c9200cc8926a46ed929e551dd5b58050e5599680fe8fc07dab13c902bddd22db5a548746d6374ae0b48	\\xc5582d876ffd4a2c2d3b82ccd28c41a54cb593f8b366f747b3877bd4aae5c802	2
6	2	8	9	\\x21f455da178a4ead229655c0acc3f6f0b387d0b385417c9200cc8926a46ed929d3401499c8992fb74aa8d5c59e79f5cfb92927cabdb161aae684167688facc68	\\xd792993045640e8e6df479d86e5157ac1c9881309168df93846d87a87b212a33	2
8	4	10	13	\\xbc75bc846a4495c164f0c55c9b804048d62cc011c16f789df5d6fbee2000505d	\\x54edbab01265ce8b51956e6811f2d899a47578d85793734d52c320663642d079	2
12	2	10000000000	10000000001	\\xbc75bc846a4495c164f0c55c9b804048d62cc011c16f789df5d6fbee2000505d54edbab01265ce8b51956e6811f2d899a47578d85793734d52c320663642d079	\\xf749ed5489ba0db502d29eda231fac299474b8fb03094528ad1458acd46d4312	2
14	4	10000000002	10000000005	\\xbc75bc846a4495c164f0c55c9b804048d62cc011c16f789df5d6fbee2000505d54edbab01265ce8b51956e6811f2d899a47578d85793734d52c320663642d079f749ed5489ba0db502d29eda231fac299474b8fb03094528ad1458acd46d4312	\\x0f114c4cb9ec8ce075374c142bca5ad37f4a0a177c5a56d97b6ba810c2126b3bb5a24ca6e80af8e508116fa7562690cb5cbb3e70e73349ea2737581f4855a25e	2
18	4	10000000006	10000000009	\\x9b28690ce2f9f25738d503e1b3d62c217e64df6d106fa1e5f3f86e02578deb55b5a24ca6e80af8e508116fa7562690cb5cbb3e70e73349ea2737581f4855a25e	\\x5e7621eed249f502aafc64cb420a97895ec73cada8bf2522ce4d6e2ad1442754cd2ead1706e3bbfb1a1790e37da52c7a5c3bce568e0d908d75c880724d0be4fd	2
22	2	10000000010	10000000011	\\x9b28690ce2f9f25738d503e1b3d62c217e64df6d106fa1e5f3f86e02578deb550568c8bfdd6b0437427b3c842f31dd0234e16bdfa6dcd9ad9bb5bd5227228d48cd2ead1706e3bbfb1a1790e37da52c7a5c3bce568e0d908d75c880724d0be4fd	\\x4f03c45f0e89aabd169366f4dab8a65d7893b114c2c277bd4b6b2f517120cc72	2
24	1	10000000012	10000000012	\\x9b28690ce2f9f25738d503e1b3d62c217e64df6d106fa1e5f3f86e02578deb55d8729c7214daf4c26a8a70c1676a3a11fd92955e0fdad8859be417565d9f22c1	\\xe537bfa0f5aadb84ec877a9441d4ba898ff9c215b224dd73357dedff27845105	2
25	1	10000000013	10000000013	\\x9b28690ce2f9f25738d503e1b3d62c217e64df6d106fa1e5f3f86e02578deb55d8729c7214daf4c26a8a70c1676a3a11fd92955e0fdad8859be417565d9f22c1e537bfa0f5aadb84ec877a9441d4ba898ff9c215b224dd73357dedff27845105	\\x7c729435c0424e4cdc6b8d7eb3f6a9b0b58b0a336b75b8fb076867ade964311d	2
26	1	10000000014	10000000014	\\x9b28690ce2f9f25738d503e1b3d62c217e64df6d106fa1e5f3f86e02578deb55d8729c7214daf4c26a8a70c1676a3a11fd92955e0fdad8859be417565d9f22c1e3bb02a4afa2b4abde82b6729c3fe4ee08378fede9815ceec00b7e47c526eec4	\\x85351b02f58228318b9e928dbab453fd33296cb10eb3fda95bfec90c72e1066c	2
27	2	10000000015	10000000016	\\x9b28690ce2f9f25738d503e1b3d62c217e64df6d106fa1e5f3f86e02578deb55d8729c7214daf4c26a8a70c1676a3a11fd92955e0fdad8859be417565d9f22c1e3bb02a4afa2b4abde82b6729c3fe4ee08378fede9815ceec00b7e47c526eec485351b02f58228318b9e928dbab453fd33296cb10eb3fda95bfec90c72e1066c	\\x7baf4c78798a80c15de270dcd90234ca5d64197489677e10dd87891a5926c81b4e1b0d57d2d2cbe92ae2cc6128ee5bfd01d00bc7c103c199286483e26322e33d	2
29	1	10000000017	10000000017	\\x9b28690ce2f9f25738d503e1b3d62c217e64df6d106fa1e5f3f86e02578deb55d8729c7214daf4c26a8a70c1676a3a11fd92955e0fdad8859be417565d9f22c1514f008b61dd2d2442dddc2024fe9dbaa958907e313625a28729aae174d851884e1b0d57d2d2cbe92ae2cc6128ee5bfd01d00bc7c103c199286483e26322e33d	\\xc96d854f0d135814787752a9f45985e6c9c836df7b37e7e1c2fa0edae7156475	2
30	1	10000000018	10000000018	\\x9b28690ce2f9f25738d503e1b3d62c217e64df6d106fa1e5f3f86e02578deb55d8729c7214daf4c26a8a70c1676a3a11fd92955e0fdad8859be417565d9f22c1514f008b61dd2d2442dddc2024fe9dbaa958907e313625a28729aae174d85188b4198f65ed61e844df6df80799b28fe9e1cf962b5c0de3d61060e7f30dfdce77	\\xb6e03e1b66bed6bae8b12d27b3f82f308ec4bafaae5daea0fc8342d4a6ed8592	2
31	1	10000000019	10000000019	\\x9b28690ce2f9f25738d503e1b3d62c217e64df6d106fa1e5f3f86e02578deb55d8729c7214daf4c26a8a70c1676a3a11fd92955e0fdad8859be417565d9f22c1514f008b61dd2d2442dddc2024fe9dbaa958907e313625a28729aae174d85188b4198f65ed61e844df6df80799b28fe9e1cf962b5c0de3d61060e7f30dfdce77b6e03e1b66bed6bae8b12d27b3f82f308ec4bafaae5daea0fc8342d4a6ed8592	\\xa2e3963713c2bb18ebab000c68e531aec3af06245d6e4eb804592651f06b4eb3	2
32	5	20000000000	20000000004	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a	\\x8808a0c4f3a5987bef34d61ea2bfa82fe2897fec58d559bc3627666bdce402a5fe2f5a7e4b6404456b991339e5873e6ad8b51fec8582c15c6c9892f1ca4eef61	2
37	1	20000000005	20000000005	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a8808a0c4f3a5987bef34d61ea2bfa82fe2897fec58d559bc3627666bdce402a5fe2f5a7e4b6404456b991339e5873e6ad8b51fec8582c15c6c9892f1ca4eef61	\\x844daac2e94b600124be0b7129b5ef36d0bcaaaee154f3924a10d6cfc0b51171	2
38	1	20000000006	20000000006	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a8808a0c4f3a5987bef34d61ea2bfa82fe2897fec58d559bc3627666bdce402a517e5a5e832d73ee2e7645225e4dc15860506c4f52a6eb444b89fa7e200062cee	\\xfddec5cff92db05439c80d38855dbb90a91e320926364970794a005a33a358f5	2
39	1	20000000007	20000000007	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a8808a0c4f3a5987bef34d61ea2bfa82fe2897fec58d559bc3627666bdce402a517e5a5e832d73ee2e7645225e4dc15860506c4f52a6eb444b89fa7e200062ceefddec5cff92db05439c80d38855dbb90a91e320926364970794a005a33a358f5	\\x10aa54239c616f3cbce431fc47e1c412900e71b4fff6a8df3b6e4022a555a952	2
40	1	20000000008	20000000008	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a985e98ddddfdae1b22b8fcf4d72eed21e027a70e47f3425782db90ee19390ffa	\\x16477764ec1d3b33bbeee1b8066bf6c65b232e47ec6c5f9e8974410ec21553e6	2
41	2	20000000009	20000000010	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a985e98ddddfdae1b22b8fcf4d72eed21e027a70e47f3425782db90ee19390ffa16477764ec1d3b33bbeee1b8066bf6c65b232e47ec6c5f9e8974410ec21553e6	\\x6edaf4c71bc96a80b18943227f286976cde051454ca38b75d95558c16c4fad739c71aaa8eeab2d79bea29d66e112ee5a36ccf15c6658792b2cb6da589122c23a	2
43	4	20000000011	20000000014	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a985e98ddddfdae1b22b8fcf4d72eed21e027a70e47f3425782db90ee19390ffa2565fbf1358167cd6585a011d7c1349843d6f35f90b63328609e0e418651b5df9c71aaa8eeab2d79bea29d66e112ee5a36ccf15c6658792b2cb6da589122c23a	\\xe5cc248ec17621f87d0f79fd7660d91367f82fd53a967991a427f0312052a3c72a82aa741b529c85cd15c754a12f039b273cc0e456958fd188f124ee3ade04d84c802d6a6a2cf3b5a6a53ed31e66e694588d52ae65fd1a843bd6f727f8f4be0b	2
47	2	20000000015	20000000016	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a985e98ddddfdae1b22b8fcf4d72eed21e027a70e47f3425782db90ee19390ffae7ee5dd7c615c4cf305aa87719a4530e3413aa1a6b6a9985c9e28271dee4e3552a82aa741b529c85cd15c754a12f039b273cc0e456958fd188f124ee3ade04d84c802d6a6a2cf3b5a6a53ed31e66e694588d52ae65fd1a843bd6f727f8f4be0b	\\x61c2b3eb7720cf796f255c3c60c3833a4e2efef49033e97373a211e9389eb85a33b12e8cf7744e5907fa17739d209c486718df278436877268a564877f33fa6c	2
49	2	20000000017	20000000018	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a31270ea6bfb9e6d6e78cdbabe416274a57312ec4a35abdb0ef31376e81fbfbcd33b12e8cf7744e5907fa17739d209c486718df278436877268a564877f33fa6c	\\x0b0857e783d03185fdaebbb28a20634201c2910294a53b8a2b3d282a47177bf547131382e7d13b3e56831c5a6a43dfe1d7e07417c1ef589d69135891bde2d8ac	2
51	2	20000000019	20000000020	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a31270ea6bfb9e6d6e78cdbabe416274a57312ec4a35abdb0ef31376e81fbfbcdf1284ee28802ce7eabfb929ccea09a21b0cd62ea87387d15b49715972ae98f0847131382e7d13b3e56831c5a6a43dfe1d7e07417c1ef589d69135891bde2d8ac	\\x551647fc4c22ff673ab726e80aaf0299fa5161160980b2524ed184e22ba2ee974338cd62d2c83f86ce41c5d055aade4af70728120d431aaf6fd51d17f7c396c4	2
53	4	20000000021	20000000024	\\x23a0f1e08776b090f3d3fb3de635cee0556f58f553c970f3bbd52f50b62f0a6a31270ea6bfb9e6d6e78cdbabe416274a57312ec4a35abdb0ef31376e81fbfbcd79859e0ca6228088c93d33ad7372c847b0d8195d6e13085ac81c0be8007ad7f14338cd62d2c83f86ce41c5d055aade4af70728120d431aaf6fd51d17f7c396c4	\\x9c0e2ca40cedf83246bf5f9b2fdfdbbbd0d0319edeb221f3acb36dc77b160b218f80625ddf67a27a4ef6d1adc4865abed0fcbb98a65d7d9e5c22e29313acee5cd6713ae9f67fcb74602947a0dc27f32e0d11faded0606d00c9bf0f812a943154	2
\.


--
-- Data for Name: spine_secret; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_secret (key, id) FROM stdin;
\\xd64a039d51554ae99f3ae8c81c3d4d9ab7b4babc8b3b4b8ba96dd5960b45f3e9	b6c79b15-eb9d-4174-a4d5-00d57ae79529
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d6b5-3189-7799-8939-f5f06df0c892	2027-01-02 14:02:08.649785+00	7	\N	ADMIN	enable	public.users	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
12	01a2d6b5-3191-751a-b4ad-ce29a7801cfa	2027-01-02 14:02:08.657708+00	10	\N	DDL	ALTER TABLE	public.users	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
13	01a2d6b5-3194-7e8e-9333-c0e495c60d9a	2027-01-02 14:02:08.660916+00	10	\N	DDL	ALTER TABLE	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

SELECT pg_catalog.setval('audit.audit_log_seq', 20000000026, false);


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
-- Name: audit_log_000001_former_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_former_parent ON audit.audit_log_000001 USING btree (((extra ->> 'former_parent'::text))) WHERE ((extra ->> 'former_parent'::text) IS NOT NULL);


--
-- Name: audit_log_000001_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_old_record ON audit.audit_log_000001 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000001_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_parent ON audit.audit_log_000001 USING btree (((extra ->> 'parent'::text))) WHERE ((extra ->> 'parent'::text) IS NOT NULL);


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
-- Name: audit_log_000002_former_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_former_parent ON audit.audit_log_000002 USING btree (((extra ->> 'former_parent'::text))) WHERE ((extra ->> 'former_parent'::text) IS NOT NULL);


--
-- Name: audit_log_000002_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_old_record ON audit.audit_log_000002 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000002_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_parent ON audit.audit_log_000002 USING btree (((extra ->> 'parent'::text))) WHERE ((extra ->> 'parent'::text) IS NOT NULL);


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
-- Name: audit_log_000003_former_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_former_parent ON audit.audit_log_000003 USING btree (((extra ->> 'former_parent'::text))) WHERE ((extra ->> 'former_parent'::text) IS NOT NULL);


--
-- Name: audit_log_000003_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_old_record ON audit.audit_log_000003 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000003_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_parent ON audit.audit_log_000003 USING btree (((extra ->> 'parent'::text))) WHERE ((extra ->> 'parent'::text) IS NOT NULL);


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

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"640d4d3d-1c91-81f9-b603-3b92ea7627d7","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"4b370d18-5e52-88e1-8118-9e250943d44d","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"640d4d3d-1c91-81f9-b603-3b92ea7627d7","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"4b370d18-5e52-88e1-8118-9e250943d44d","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"640d4d3d-1c91-81f9-b603-3b92ea7627d7","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"4b370d18-5e52-88e1-8118-9e250943d44d","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"744d5259-aeae-8642-863a-90567a5a5988","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"744d5259-aeae-8642-863a-90567a5a5988","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"744d5259-aeae-8642-863a-90567a5a5988","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84","options":{"redact":["password"]},"is_screened":true}');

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
-- Name: TABLE audit_log_000001; Type: ACL; Schema: audit; Owner: -
--

GRANT SELECT ON TABLE audit.audit_log_000001 TO audit_admin;
GRANT SELECT ON TABLE audit.audit_log_000001 TO audit_reader;


--
-- Name: TABLE audit_log_000002; Type: ACL; Schema: audit; Owner: -
--

GRANT SELECT ON TABLE audit.audit_log_000002 TO audit_admin;
GRANT SELECT ON TABLE audit.audit_log_000002 TO audit_reader;


--
-- Name: TABLE audit_log_000003; Type: ACL; Schema: audit; Owner: -
--

GRANT SELECT ON TABLE audit.audit_log_000003 TO audit_admin;
GRANT SELECT ON TABLE audit.audit_log_000003 TO audit_reader;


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

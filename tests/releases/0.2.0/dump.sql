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
10000000000	01a2d539-e308-7f90-ac12-bf4ceacb5f7b	2027-01-02 07:07:50.408108+00	10000000000	739	ADMIN	enable	public.things	649aa52e-e403-45a6-a305-c0ad9609562c	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\x0bbeaf990f4963e088c6b7a6f0db85cc	\N	\N
10000000001	01a2d539-e30a-759a-87d5-4828fa22fd58	2027-01-02 07:07:50.410506+00	10000000000	739	ADMIN	enable	public.notes	a0cd7c43-2f7b-43d7-928f-2b81aafd0a75	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\x7ef09a9ccd837de379e3c80f77c8f74f	\N	\N
10000000002	01a2d539-e30c-778e-9145-bdd541f02254	2027-01-02 07:07:50.412425+00	10000000002	741	INSERT	\N	public.things	649aa52e-e403-45a6-a305-c0ad9609562c	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x904fe2d33da9b9de7d0c5cf1dfc35e90	\N	\N
10000000003	01a2d539-e30c-7e91-8f9a-8b97bb89903e	2027-01-02 07:07:50.41247+00	10000000002	741	INSERT	\N	public.things	649aa52e-e403-45a6-a305-c0ad9609562c	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\x11ed6c37153c1d681755ec192fafa81a	\N	\N
10000000004	01a2d539-e30c-78c7-85b6-1861c1464d3c	2027-01-02 07:07:50.412713+00	10000000002	741	INSERT	\N	public.notes	a0cd7c43-2f7b-43d7-928f-2b81aafd0a75	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x1006bbbe8adfc2cf042cd650e30ba136	\N	\N
10000000005	01a2d539-e30c-7144-93e8-5a555bb514b3	2027-01-02 07:07:50.412724+00	10000000002	741	INSERT	\N	public.notes	a0cd7c43-2f7b-43d7-928f-2b81aafd0a75	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x01fb20f02a42ed3f8669ae1db1217db9	\N	\N
10000000006	01a2d539-e30e-7547-99f5-66a2e3d20e44	2027-01-02 07:07:50.414205+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\xb7230564b8171c91241a5c52c0b85981	\N	\N
10000000007	01a2d539-e310-790d-bf9d-d9a9bbc1c19f	2027-01-02 07:07:50.41617+00	10000000006	743	ADMIN	enable	shop.sales	de6cd539-e902-4db7-93b3-6d442f2e70d2	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\xcfd3db36604f6d1a2329d7d5fbe5f60b	\N	\N
10000000008	01a2d539-e312-762a-b776-0dac49fda408	2027-01-02 07:07:50.418688+00	10000000006	743	DDL	CREATE TABLE	shop.sales	de6cd539-e902-4db7-93b3-6d442f2e70d2	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\x3758d1abde4b91c6246ed7250c78deb9	\N	\N
10000000009	01a2d539-e315-7ed9-9a7f-bb631d223de1	2027-01-02 07:07:50.421254+00	10000000006	743	DDL	CREATE TABLE	shop.sales	de6cd539-e902-4db7-93b3-6d442f2e70d2	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\xcd09710df58dc89e2537ab1b11823bf9	\N	\N
10000000010	01a2d539-e316-7ae6-b074-8487838a0df6	2027-01-02 07:07:50.422888+00	10000000010	745	INSERT	\N	shop.sales	de6cd539-e902-4db7-93b3-6d442f2e70d2	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x5ec2a570b5fe76936912bd2a59841cd6	\N	\N
10000000011	01a2d539-e317-7656-b802-07bf7fb644fe	2027-01-02 07:07:50.423198+00	10000000010	745	INSERT	\N	shop.sales	de6cd539-e902-4db7-93b3-6d442f2e70d2	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x0ab503871479cf6f88431fe43910819b	\N	\N
10000000013	01a2d539-e319-787c-92c1-7bc6dc1573d6	2027-01-02 07:07:50.425298+00	10000000013	749	UPDATE	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x0f4494fa788f0c656d6892e7dc6aaf36	\N	\N
10000000014	01a2d539-e319-7a46-a940-509c909aa851	2027-01-02 07:07:50.425998+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xf9cfa1ddc76393b6bcb9619c78c03194	\N	\N
10000000015	01a2d539-e342-7934-8750-66fd6613619a	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	3	\N	\N	\N	\\x60f7d2843770181ea8c9d77f52f289de	\N	\N
10000000016	01a2d539-e344-7e90-bb21-d67929fdd48c	2027-01-02 07:07:50.468948+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x23e039a74a9a3e0788fd6bb7b0d33d6f	\N	\N
10000000018	01a2d539-e349-775a-bfa6-632a677c46e1	2027-01-02 07:07:50.473895+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xa4c080d362dc80acb1ca7d3f6db4a3f0	\N	\N
10000000017	01a2d539-e345-75d9-a59a-130656ec1328	2027-01-02 07:07:50.469893+00	10000000017	755	UPDATE	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "3c4f5806907ffa245adca16d6b80bc36", "column:tenant": "56e70d8344110c3112564e373be2b1fa", "column:db_role": "dc7dc9a8178315ca39a9903e1909b8ff", "column:db_user": "63f2be8e5f9d87befc62fcbdf4d74799", "column:record_id": "49c7e63708ba6bc9f19db52079fbfb1d"}, "version": 2, "commitments": {"value:email": "f18ed0c437bd28474bf2e41fcb0bdd06baa5e4335d39f15c82202130d5f3d527"}}	\N
10000000019	01a2d539-e34d-70b2-aa16-f65622971c18	2027-01-02 07:07:50.477178+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xbec75e7559911eaf95b4549594eb2cfd	\N	\N
10000000012	01a2d539-e318-7bcb-a5a7-79a191bbdb1a	2027-01-02 07:07:50.424521+00	10000000012	747	INSERT	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "c96510b7dc9c2c005ba453314af5ecaa", "value:org": "9232d86b191839d55b8f72e792e1ddcd", "value:gone": "8daff36b0766d9ce463450f13920b0c8", "value:name": "64c5ce5ff615821bece30e17c5f6711c", "value:seen": "4039dd29b70800d35126034971594d61", "value:word": "d6510d5ffa065369e7e5a4854ddde0ce", "column:seed": "0bf71bf712e89a7abe86c2ebf1800a6b", "column:tenant": "f4b2163ee9849405f22237b16aaf5bca", "column:db_role": "658d8ba839bfb07d839241774212dcd0", "column:db_user": "531b031a0237572726e97c14e23ff58e", "column:record_id": "3d8003e8b65330cc7584d8a7fc130d62"}, "version": 2, "commitments": {"value:email": "a5e9aad2bbd75e38cf4e73fda0efcbb90e1d445f59b2c62c1430821ae689d6e1", "column:actor": "0b3799b5e5edad0fa39b5b6edd43d5329bbb2a18d49ce5cf4ad97fe568ad2117"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d539-e3b5-7783-99b0-8344cf19090d	2027-01-02 07:07:50.581064+00	20000000000	768	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x5661cb4e6d7db2b45e063766f7af3671	\N	\N
20000000001	01a2d539-e3b5-711f-8421-2284fb62c267	2027-01-02 07:07:50.581914+00	20000000001	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x801bca00daebf91fa7d75677f2beb218	\N	\N
20000000002	01a2d539-e3bb-7210-8375-ba3f42c9266d	2027-01-02 07:07:50.587591+00	20000000002	770	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 10, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xba7280e9997df1e6a5eabcc817d4f738	\N	\N
20000000003	01a2d539-e3c0-7d71-b204-31bd73a24bdf	2027-01-02 07:07:50.592525+00	20000000003	771	DDL	ALTER TABLE	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\x2eee47d7e977a90ada3a105d505ace65	\N	\N
20000000004	01a2d539-e3c3-77a6-96ea-ba487e2b9873	2027-01-02 07:07:50.595083+00	20000000003	771	DDL	ALTER TABLE	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}}	\\x2c251ad04b9339ed7d7b7bb3eb7632b0	\N	\N
20000000005	01a2d539-e3c5-700d-88cf-39fe7001b995	2027-01-02 07:07:50.597088+00	20000000005	773	UPDATE	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\x4930da091214671ff33fd628cd02d2fb	\N	\N
20000000006	01a2d539-e3c5-7d2c-ba2f-c6d09902e8fa	2027-01-02 07:07:50.597777+00	20000000006	775	UPDATE	soft_delete	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xae49c139e1e2f9f5f339715a18009735	\N	\N
20000000007	01a2d539-e3c7-76da-a148-71d0b9ff4dc1	2027-01-02 07:07:50.599272+00	20000000007	777	UPDATE	\N	public.things	649aa52e-e403-45a6-a305-c0ad9609562c	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe70dcf3cc1e9b197c4908f0b14deb1aa	\N	\N
20000000008	01a2d539-e3c8-7296-959e-3c7877dcb47d	2027-01-02 07:07:50.600006+00	20000000008	779	DELETE	\N	public.things	649aa52e-e403-45a6-a305-c0ad9609562c	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\xdfde217fede6f17c1ffc0c774246da6b	\N	\N
20000000009	01a2d539-e3c9-7078-8def-937691eb9fcf	2027-01-02 07:07:50.601247+00	20000000009	781	DELETE	\N	shop.sales	de6cd539-e902-4db7-93b3-6d442f2e70d2	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7a0df600be6314ec0c4c6b6df414d404	\N	\N
20000000010	01a2d539-e3c9-7ecb-bf23-80f3e8c4b7a8	2027-01-02 07:07:50.60155+00	20000000009	781	INSERT	\N	shop.sales	de6cd539-e902-4db7-93b3-6d442f2e70d2	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x013df7a5970cf7344eca0bc617747304	\N	\N
20000000011	01a2d539-e3cd-79bd-8d42-11530385f306	2027-01-02 07:07:50.605619+00	20000000011	783	UPDATE	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	7	5	\N	\N	\\xca8058ffd04479c4ec88526f4608f5fd	\N	\N
20000000012	01a2d539-e3cd-74ae-9b1e-180f472262ae	2027-01-02 07:07:50.605682+00	20000000011	783	INSERT	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	6	\N	\N	\N	\\x938dc592c1e4cd7fa16f2970fe083af3	\N	\N
20000000013	01a2d539-e3d5-70c7-80d6-008aac17885e	2027-01-02 07:07:50.613504+00	20000000013	785	ADMIN	enable	shop.carts	83a5e893-715b-44ae-951b-352caae65a1a	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}, "references": [{"parent": "public.people", "columns": ["owner"], "parent_columns": ["id"]}]}, "complete": true}	\\xf930139b7f361e1ef3d4f0874a733668	\N	\N
20000000014	01a2d539-e3d6-72ee-a446-9a703e442bdc	2027-01-02 07:07:50.614192+00	20000000013	785	INSERT	\N	shop.carts	83a5e893-715b-44ae-951b-352caae65a1a	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x1077bf10beb06065a56a886812255598	\N	\N
20000000015	01a2d539-e3d7-7190-b64e-81c037c4754c	2027-01-02 07:07:50.615541+00	20000000015	787	DELETE	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xc9a7a52d3a0bd9d6815d3ba651dbae89	\N	\N
20000000016	01a2d539-e3d7-77b0-add8-15819b2a210f	2027-01-02 07:07:50.615786+00	20000000015	787	DELETE	\N	shop.carts	83a5e893-715b-44ae-951b-352caae65a1a	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\x6a8739d9f2c7ad8a2f0c375950a6e7a1	\N	\N
20000000017	01a2d539-e3d8-752c-818b-c9e98fa66985	2027-01-02 07:07:50.616598+00	20000000017	789	TRUNCATE	\N	public.notes	a0cd7c43-2f7b-43d7-928f-2b81aafd0a75	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x1c2a81873f356c92e51e57fa8cbb2e5d	\N	\N
20000000018	01a2d539-e3d8-75f9-9c5f-f1290080fe10	2027-01-02 07:07:50.616611+00	20000000017	789	TRUNCATE	\N	public.notes	a0cd7c43-2f7b-43d7-928f-2b81aafd0a75	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x1c92323d703181bf3386a73ca11db114	\N	\N
20000000019	01a2d539-e3da-7416-aedb-809362fb85c4	2027-01-02 07:07:50.618338+00	20000000019	791	SNAPSHOT	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x58082fc83f552abbe4688375b2655c31	\N	\N
20000000020	01a2d539-e3da-7330-bba8-48d62f30e765	2027-01-02 07:07:50.618355+00	20000000019	791	SNAPSHOT	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xa1a0814babc3ae355dfb56481bab5c26	\N	\N
20000000021	01a2d539-e3da-7d3d-9ae9-52cebe1944bc	2027-01-02 07:07:50.618362+00	20000000019	791	SNAPSHOT	\N	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x749dc474901e494e0bc46d2d43f7ea64	\N	\N
20000000022	01a2d539-e3da-776a-9b64-f1bf8d57f326	2027-01-02 07:07:50.618741+00	20000000019	791	ADMIN	snapshot	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\xc2f71d4d186a3e1e727164e5fb9e8157	\N	\N
20000000023	01a2d539-e446-724f-83b5-da03ba09091c	2027-01-02 07:07:50.726984+00	20000000023	798	UPDATE	\N	shop.sales	de6cd539-e902-4db7-93b3-6d442f2e70d2	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x6d3b3b5c312e6bc434fe79b2374eb0df	\N	\N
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
warehouse	11	2027-01-02 07:07:50.397055+00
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
audit_spine/c97b36fd-d275-4983-9236-3d19732b91ce
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-02 07:07:50.391703+00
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
0	5	2	6	\\x	\\xef6bac284f0d38870037445416ab3692f234db8b12fa09f09be06dfd4602fb9f17f9aa246b00c2e15f6ad54f514e3eb450f8c05723f0ed12c275962da4cf5dd7	2
5	1	7	7	\\xef6bac284f0d38870037445416ab3692f234db8b12fa09f09be06dfd4602fb9f17f9aa246b00c2e15f6ad54f514e3eb450f8c05723f0ed12c275962da4cf5dd7	\\x9d4c604a8ce6c7a5a506f7771abcb7e25ff27ab8ae3eb0c5db3d71d6232c806c	2
6	2	8	9	\\xef6bac284f0d38870037445416ab3692f234db8b12fa09f09be06dfd4602fb9f9c53a9eb2f5292f3300b04f084bce27e91c90ee524a41813d98912e3f1917ddc	\\x56a1d924160bc8d92c822784c37067e2ba5983eadf73fbf7784e6ddf4b5c8996	2
8	2	10	11	\\xf54625a07b0e94bace8b4b7e0227aec75189ef7e3f616bb315d83c0f5493313e	\\x31fa627a7521673f1a2b8f0f4bf6ac7ff7824dd0eb274eb78727cfe7c77ad0bf	2
10	2	10000000000	10000000001	\\xf54625a07b0e94bace8b4b7e0227aec75189ef7e3f616bb315d83c0f5493313e31fa627a7521673f1a2b8f0f4bf6ac7ff7824dd0eb274eb78727cfe7c77ad0bf	\\x4e55443f69c9473a9fe3b1e956174ada76ba8a702463eb3858d19b509fa44dc7	2
12	4	10000000002	10000000005	\\xf54625a07b0e94bace8b4b7e0227aec75189ef7e3f616bb315d83c0f5493313e1bb4e4a837510e4654238909e8cd07b0d67f7834749294acd9db28d5363322e2	\\xd733c89c76b84ea83d3e690a757c0bd426e383b4f69a2b7832158377604338a6	2
16	4	10000000006	10000000009	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc6	\\xbf312e6f09da36aa683e6e880daffc374f758301986c66af9dec6089c845b263	2
20	2	10000000010	10000000011	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc6bf312e6f09da36aa683e6e880daffc374f758301986c66af9dec6089c845b263	\\x18d202b2cbd3619e4ed7c79e105809ed6e97208797a5126e9176d21c2eb0689f	2
22	1	10000000012	10000000012	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc6bf312e6f09da36aa683e6e880daffc374f758301986c66af9dec6089c845b26318d202b2cbd3619e4ed7c79e105809ed6e97208797a5126e9176d21c2eb0689f	\\x3d6fc2566e1a9038091a7b88b1d5f01c5c9112ad3c493e733f10e3d54089f8e6	2
23	1	10000000013	10000000013	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc6bf312e6f09da36aa683e6e880daffc374f758301986c66af9dec6089c845b26318d202b2cbd3619e4ed7c79e105809ed6e97208797a5126e9176d21c2eb0689f3d6fc2566e1a9038091a7b88b1d5f01c5c9112ad3c493e733f10e3d54089f8e6	\\xf129cf95bfdabfd4c0d299395e497d1bf23095210d2bd2eaad8253e1d03f9132	2
24	1	10000000014	10000000014	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc67ea5f42b5491343b004206ec3a2ffcae4adc1752eeb110f11929c94c88f70e8c	\\x18b79bc4f548ce11fca3768e648e890c8f4dd93d3f5fb573b1156ad7f4eed8af	2
25	2	10000000015	10000000016	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc67ea5f42b5491343b004206ec3a2ffcae4adc1752eeb110f11929c94c88f70e8c18b79bc4f548ce11fca3768e648e890c8f4dd93d3f5fb573b1156ad7f4eed8af	\\xbe6bfd4068bbf926efaf495c663f4b860474370b6bd71a3acc11327e1ed2c1e8f4a59dd85da1d97435139f748813dea0f30e179ed39904c3778c252f38efebd4	2
27	1	10000000017	10000000017	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc67ea5f42b5491343b004206ec3a2ffcae4adc1752eeb110f11929c94c88f70e8ceb890d77fbb147996c3c206a338a833917a96405c6a2c2425bd07ccfbf4855b4f4a59dd85da1d97435139f748813dea0f30e179ed39904c3778c252f38efebd4	\\x1b248b58c641174b379625c018e46bd761ee205450401682d890180a2e99a5a0	2
28	1	10000000018	10000000018	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc67ea5f42b5491343b004206ec3a2ffcae4adc1752eeb110f11929c94c88f70e8ca5c77887b39d0e6937bd8e30e71baaf0f2553d5fd53059a18074a89685fd46b0	\\x1b01e1146c6828f374e2a0fb978d621196cf179caa5400aa9ca1b95318aa6bea	2
29	1	10000000019	10000000019	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc67ea5f42b5491343b004206ec3a2ffcae4adc1752eeb110f11929c94c88f70e8ca5c77887b39d0e6937bd8e30e71baaf0f2553d5fd53059a18074a89685fd46b01b01e1146c6828f374e2a0fb978d621196cf179caa5400aa9ca1b95318aa6bea	\\xb0c63dc5d3a561ba9d7e6280a63dbe0944e9abb13aa8ba766d980b04255d3308	2
30	5	20000000000	20000000004	\\xc5344bfe1757867e0b6d411848dedc1d5b1a939c9ef6a656fbe2f7b5f65a7fc67ea5f42b5491343b004206ec3a2ffcae4adc1752eeb110f11929c94c88f70e8ca5c77887b39d0e6937bd8e30e71baaf0f2553d5fd53059a18074a89685fd46b014ee0c6832b00d6ebc049b02369224f47825e72de0aa8dbbad4672e7cdb45012	\\x9281188707f97f666f12007dc827d40e629f60112268663ef7706a83ef124c7e85324f5aacb01bac06e97b42941d8773d20ef27bda02bea3dab437d0af549ea6b79976de39509105f725cdca0ae300edd9241e4b0dee2653cf71c565ada75f32	2
35	1	20000000005	20000000005	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25ff85324f5aacb01bac06e97b42941d8773d20ef27bda02bea3dab437d0af549ea6b79976de39509105f725cdca0ae300edd9241e4b0dee2653cf71c565ada75f32	\\xe4db769c702ee8fd878903bd5546632f12c8ecfaab2b7263bf96a1d41d20f169	2
36	1	20000000006	20000000006	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25ffb0a6ab6fd88d449445a67b384b29900193f37dcc8556a1faa16ff93b35ebc55e	\\xf88e7dd26acfcea3d2edd3ba8bd84e1c33609b811453fc471783925142c2d95e	2
37	1	20000000007	20000000007	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25ffb0a6ab6fd88d449445a67b384b29900193f37dcc8556a1faa16ff93b35ebc55ef88e7dd26acfcea3d2edd3ba8bd84e1c33609b811453fc471783925142c2d95e	\\xa040f10e041eaa42c959748f288e9d81881031373f42daf9571289854c94f5f4	2
38	1	20000000008	20000000008	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25ffb0a6ab6fd88d449445a67b384b29900193f37dcc8556a1faa16ff93b35ebc55ea4141210010019cc38b1c34631d4c30fb62609933173a9db8f6aae5cca48cf22	\\x2046fb68f27faedd0152ae7f1f30d6008c30978f06aab18ffa33b717cf267933	2
39	2	20000000009	20000000010	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25ffb0a6ab6fd88d449445a67b384b29900193f37dcc8556a1faa16ff93b35ebc55ea4141210010019cc38b1c34631d4c30fb62609933173a9db8f6aae5cca48cf222046fb68f27faedd0152ae7f1f30d6008c30978f06aab18ffa33b717cf267933	\\xba9d53d7adb980f8ccaf097ef43d9493d6d2bfcbddcd2d5fc0226f9cc3d3c36418b848b0db684034b3562fea9f561ab6bddccc575d21d7b05d0400d9d41b0d4e	2
41	2	20000000011	20000000012	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25fff9c4d0bd811e8f6386107ff48f1398444e014453056a672f738fbc217fac25f518b848b0db684034b3562fea9f561ab6bddccc575d21d7b05d0400d9d41b0d4e	\\x522f3e67d9ce10ebbd60276930befbc3f6526aa5cba4875606ae820a7a534cb48a65831e7aebf9e755615481abf508ffe4d796bce7dcea58f63f0bc17090bf97	2
43	2	20000000013	20000000014	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25fff9c4d0bd811e8f6386107ff48f1398444e014453056a672f738fbc217fac25f500886efab2ee0b22d9f4382b74308d540ec7e6691db31901f5fffd45b7e6b6bf8a65831e7aebf9e755615481abf508ffe4d796bce7dcea58f63f0bc17090bf97	\\x0cbd593deef398f7285060b9db7d12fc9697eafbb2ce4fcebfa10b042af6a09f9a5981cea77470d6164fed1452f6ed3db61a294dd8db97c57b8869891050e209	2
45	2	20000000015	20000000016	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25fff9c4d0bd811e8f6386107ff48f1398444e014453056a672f738fbc217fac25f5df81f5fc89678aa77a11f42aa2b5ab56109ddda5813c62898b7f5d6eb4416c949a5981cea77470d6164fed1452f6ed3db61a294dd8db97c57b8869891050e209	\\x19506102d6ee40962c0b18b5a91c2c8353e07802a972698ef9217c800f8e6747ce0e19499c0132f916e774dfb1ac57ca179fb2d896d3ce6974cec6c2d1800b3b	2
47	2	20000000017	20000000018	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25fff9c4d0bd811e8f6386107ff48f1398444e014453056a672f738fbc217fac25f5df81f5fc89678aa77a11f42aa2b5ab56109ddda5813c62898b7f5d6eb4416c94d2511f037448fe5af266dfabdab20bde7525b0c813fdcb974326f0b7bdd29dcece0e19499c0132f916e774dfb1ac57ca179fb2d896d3ce6974cec6c2d1800b3b	\\x470ec425653dd324a4bfe06ab30486d9e5580ddcc885630a1436426e92fd07a0d5483b4053f0af27b3ca7cdde5c7bc4944cbc7e6e2e317f557675bb46700dd7d	2
49	4	20000000019	20000000022	\\x10bad659d0447c6dc85437ad16c7378f7fa7dfb375a3d817478f5e5c39bf25ffbe9b7ff15f7f9a81c5e00fd6a940240cefd7bb543072c19b8a2dac20064ef014d5483b4053f0af27b3ca7cdde5c7bc4944cbc7e6e2e317f557675bb46700dd7d	\\x000d5247d4e3e5b651175b267f3b43034baa8da8249d5b23eebcc68ecbc564cb2920f5047ce868d15a4c00258b8e635c92657b24a2a9f3e85fe021e52c80abd5e58e302fc30a29f7aaa4eb830313f6cb66776be235481f277c6505e959fbe818	2
\.


--
-- Data for Name: spine_secret; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_secret (key) FROM stdin;
\\x1b77e2005ba24447925985ea0122ebad96c6b15df97244bab4ac62ce7a41df56
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d539-e2f0-7b76-a7dd-09b3cb512837	2027-01-02 07:07:50.384637+00	7	\N	ADMIN	enable	public.users	c76a5fff-4ab1-4ea8-9026-2217c670b895	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
10	01a2d539-e2f5-7e3a-ae3e-16bbc210f3a8	2027-01-02 07:07:50.389414+00	10	\N	DDL	ALTER TABLE	public.users	c76a5fff-4ab1-4ea8-9026-2217c670b895	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
11	01a2d539-e2f7-706f-95db-d24666015305	2027-01-02 07:07:50.391703+00	10	\N	DDL	ALTER TABLE	public.people	c76a5fff-4ab1-4ea8-9026-2217c670b895	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"a0cd7c43-2f7b-43d7-928f-2b81aafd0a75","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"c76a5fff-4ab1-4ea8-9026-2217c670b895","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"649aa52e-e403-45a6-a305-c0ad9609562c","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"a0cd7c43-2f7b-43d7-928f-2b81aafd0a75","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c76a5fff-4ab1-4ea8-9026-2217c670b895","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"649aa52e-e403-45a6-a305-c0ad9609562c","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"a0cd7c43-2f7b-43d7-928f-2b81aafd0a75","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c76a5fff-4ab1-4ea8-9026-2217c670b895","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"649aa52e-e403-45a6-a305-c0ad9609562c","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"83a5e893-715b-44ae-951b-352caae65a1a","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"de6cd539-e902-4db7-93b3-6d442f2e70d2","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"de6cd539-e902-4db7-93b3-6d442f2e70d2","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"83a5e893-715b-44ae-951b-352caae65a1a","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"de6cd539-e902-4db7-93b3-6d442f2e70d2","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"de6cd539-e902-4db7-93b3-6d442f2e70d2","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"de6cd539-e902-4db7-93b3-6d442f2e70d2","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"83a5e893-715b-44ae-951b-352caae65a1a","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"de6cd539-e902-4db7-93b3-6d442f2e70d2","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"de6cd539-e902-4db7-93b3-6d442f2e70d2","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"de6cd539-e902-4db7-93b3-6d442f2e70d2","options":{"redact":["password"]},"is_screened":true}');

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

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
10000000000	01a2d72b-a25b-76c3-9bee-55c51a39d497	2027-01-02 16:11:30.779367+00	10000000000	739	ADMIN	enable	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\x7cfa7c8142dc047580adbd5bb6f59051	\N	\N
10000000001	01a2d72b-a263-73e4-97b9-054160e7af52	2027-01-02 16:11:30.787406+00	10000000000	739	ADMIN	enable	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\x8daa8dac537bd59d8bf5b9cc993e6bca	\N	\N
10000000002	01a2d72b-a26a-7fcf-8181-b6a5e9a716d7	2027-01-02 16:11:30.79426+00	10000000002	741	INSERT	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x935a968a86902d0c27da92e9004bfd80	\N	\N
10000000003	01a2d72b-a26a-7b28-bca5-e017144a4476	2027-01-02 16:11:30.794362+00	10000000002	741	INSERT	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\xcb5fca17918a152423041bb2de15b061	\N	\N
10000000004	01a2d72b-a26a-7b02-99a9-77b188e35a60	2027-01-02 16:11:30.794792+00	10000000002	741	INSERT	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x2b9f7670b982c002b21eac233dbdce17	\N	\N
10000000005	01a2d72b-a26a-7159-86db-c26e48f4f69f	2027-01-02 16:11:30.794808+00	10000000002	741	INSERT	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x88bf4b1c5729b09f57fb5a8e1930c0bc	\N	\N
10000000006	01a2d72b-a272-7b99-a0b0-a9c80b1a3eba	2027-01-02 16:11:30.802409+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\x41041f6edaafe42e60c0bb2f5fac9f26	\N	\N
10000000007	01a2d72b-a276-700f-82b7-1dc64d0a0d94	2027-01-02 16:11:30.806492+00	10000000006	743	ADMIN	enable	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\xd1d56125461ff1a1f9be7402d3461df6	\N	\N
10000000008	01a2d72b-a27f-756e-972a-d5836d108e45	2027-01-02 16:11:30.815803+00	10000000006	743	DDL	CREATE TABLE	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	\N	\\x841e1e9ee76a409c38aedd7658716838	\N	\N
10000000009	01a2d72b-a288-7257-ab45-41437cfc153a	2027-01-02 16:11:30.824523+00	10000000006	743	DDL	CREATE TABLE	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	\N	\\xb8ae1c76ad7a95f1f2588bf1647a912f	\N	\N
10000000010	01a2d72b-a28c-71d1-921f-999ab678f6c2	2027-01-02 16:11:30.828524+00	10000000010	745	INSERT	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x38dc06cb9a4d2b24670cdfabd58f42de	\N	\N
10000000011	01a2d72b-a290-7452-ad3d-2995a47fe848	2027-01-02 16:11:30.832513+00	10000000010	745	INSERT	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x960d153949b7ce7d91bafc1c576856e0	\N	\N
10000000013	01a2d72b-a294-742c-a3d5-033230a6813b	2027-01-02 16:11:30.83692+00	10000000013	749	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x46a59257418431e7dd27eb1858e52952	\N	\N
10000000014	01a2d72b-a296-7597-8abc-caecefcec05f	2027-01-02 16:11:30.838017+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x8d574e39dddbfcd08bbe45c346047e44	\N	\N
10000000015	01a2d72b-a2c9-761e-a1f7-bbe4e6d39b0f	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	1	\N	\N	\N	\\x38847c0ee4b19e349fbbcba097843481	\N	\N
10000000016	01a2d72b-a2cb-7f1d-be40-38b2c77f1a5c	2027-01-02 16:11:30.891377+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xc6031e2e918a9ced54e72f47e72f6467	\N	\N
10000000018	01a2d72b-a2d3-71a9-9698-22774e7ebb99	2027-01-02 16:11:30.899995+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe9807f24da6f31930fff12d7b1a6d11e	\N	\N
10000000017	01a2d72b-a2cd-7048-a092-9f776e69c5a7	2027-01-02 16:11:30.893924+00	10000000017	755	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "8d839103437e0053e3a40757b2e1f77f", "column:tenant": "62693135850cf5e3e1fa01b8c7bd3483", "column:db_role": "f4719c79ef9029dde0d7eae9bc4fa76c", "column:db_user": "6863f49428727d03141e3ec84ba4877a", "column:record_id": "5fedc947e4f7e338326ff328f2898816"}, "version": 2, "commitments": {"value:email": "679099523031ffea938c61936f554cc2e51c4fef006479216318376d80c43cf8"}}	\N
10000000019	01a2d72b-a2d9-7e59-9e3e-0cb1afa8001a	2027-01-02 16:11:30.905667+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x577a1acab19adf99d34679fc6726ef12	\N	\N
10000000012	01a2d72b-a293-78e4-a940-59f66e5975fc	2027-01-02 16:11:30.835358+00	10000000012	747	INSERT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "3327e97e4938ba5244d58c17065bf2b7", "value:org": "45229141fa7be8c1573d18d43d78a1a2", "value:gone": "563a5ae198e2c833014e39d5f938a70c", "value:name": "6a0d4406e9fb4010e2be36b0ad6e8220", "value:seen": "c5fc7c290edb97970f4bb2e58a006f22", "value:word": "a12f29ba18f3c88aff1bccbcf4e2ed6e", "column:seed": "e90153784df39883217dd42eabe6acda", "column:tenant": "537be7c309356bb8c557af80e9f6b1f2", "column:db_role": "af9fd8cbec49335af3dcd4e32493da97", "column:db_user": "9f12172f197084eb7058264a3b611abe", "column:record_id": "858c8b0dc189b25ea1ad8f0619cf2a6b"}, "version": 2, "commitments": {"value:email": "728abc7cedf16d84f527c034b0e1af8482ad06b9d374c21559ed443153dfa2c5", "column:actor": "fce8e3b093329575c0e6a078e6896bbda2ac2245ac0e88864abbf69297c1b636"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d72b-a440-7270-a9fb-6da3bec5692b	2027-01-02 16:11:31.264664+00	20000000000	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xbd6c84ccbfb7374e6c6aae2255e82bb3	\N	\N
20000000001	01a2d72b-a444-7fb6-b514-f6c3cf9280a6	2027-01-02 16:11:31.268995+00	20000000001	770	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x6fd2823444ca65729a97f4f6056a2eda	\N	\N
20000000002	01a2d72b-a465-7e40-ad96-5b8d0990e212	2027-01-02 16:11:31.301017+00	20000000002	771	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 12, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x45419871ad5e71f71b915d1405cf3052	\N	\N
20000000003	01a2d72b-a472-7844-907e-4526d1984bdb	2027-01-02 16:11:31.314703+00	20000000003	772	DDL	ALTER TABLE	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\x2bbdf5c990f6f3b86c938dd31f7af83f	\N	\N
20000000004	01a2d72b-a47c-793f-a18f-ba6c17336b7c	2027-01-02 16:11:31.324641+00	20000000003	772	DDL	ALTER TABLE	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"added": {"age": null}, "after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}}	\\x1c2cb5d32fc1ba230cb634a2056542bd	\N	\N
20000000005	01a2d72b-a481-7b39-ae20-566379a948ce	2027-01-02 16:11:31.329128+00	20000000005	774	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\xff45d5e2cea575ef8b4b9309173d8e3c	\N	\N
20000000006	01a2d72b-a485-7eb5-b7d7-ce00caa460e2	2027-01-02 16:11:31.333055+00	20000000006	776	UPDATE	soft_delete	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x090e1c821bf177170cfbecf20eb7078e	\N	\N
20000000007	01a2d72b-a487-7cde-ba40-87cdc079e8f5	2027-01-02 16:11:31.335675+00	20000000007	778	UPDATE	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x4db74871993dab1584bbc04747b094e8	\N	\N
20000000008	01a2d72b-a48b-7c2a-aba8-72e34394aae7	2027-01-02 16:11:31.339214+00	20000000008	780	DELETE	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\x3e6e02b75e053313c898736ec2af943e	\N	\N
20000000009	01a2d72b-a48d-7033-9bbd-c77d1c155a1d	2027-01-02 16:11:31.341568+00	20000000009	782	DELETE	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x357b90d1c6050e9ce1623ec5ccc63ed0	\N	\N
20000000010	01a2d72b-a48d-7850-a0db-84df40f96e8c	2027-01-02 16:11:31.341983+00	20000000009	782	INSERT	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xfca49bbffa90cb1f9082ede3eb56de16	\N	\N
20000000011	01a2d72b-a49a-736d-b044-bf8758c523e0	2027-01-02 16:11:31.354832+00	20000000011	784	DDL	CREATE TRIGGER	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE public.count_up, fires: origin"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\xae50e119a08ef56a4ada5e8bfa196642	\N	\N
20000000012	01a2d72b-a49f-7992-baf2-74acfd64f67e	2027-01-02 16:11:31.359977+00	20000000011	784	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	9	7	\N	\N	\\x4cab516bc9e1867fae909d8d81cb18fd	\N	\N
20000000013	01a2d72b-a4a0-70b2-8d14-0227d70240b0	2027-01-02 16:11:31.360288+00	20000000011	784	INSERT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	8	\N	\N	\N	\\x0dd6c53569c93c6277ea1005d117df7a	\N	\N
20000000014	01a2d72b-a4a9-76ea-af92-7cf0f0a1b977	2027-01-02 16:11:31.369815+00	20000000011	784	DDL	DROP FUNCTION	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE public.count_up, fires: origin"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	\N	\N	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	15	\N	\N	\N	\\xb174e3c3a757ae3a5c6afb5490707a69	\N	\N
20000000015	01a2d72b-a4ba-7c9d-b36f-255bdf9a8c7d	2027-01-02 16:11:31.386256+00	20000000015	786	ADMIN	enable	shop.carts	744d5259-aeae-8642-863a-90567a5a5988	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}, "references": [{"parent": "public.people", "columns": ["owner"], "parent_columns": ["id"]}]}, "complete": true}	\\x4f195107f03cf14ca1a50fa540305f19	\N	\N
20000000016	01a2d72b-a4bb-74ef-8260-73d06a93a91d	2027-01-02 16:11:31.387524+00	20000000015	786	INSERT	\N	shop.carts	744d5259-aeae-8642-863a-90567a5a5988	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x6634d36a10ba2060aab70325c54b54f3	\N	\N
20000000017	01a2d72b-a4c3-7c01-9b67-98c5f0d37bb9	2027-01-02 16:11:31.39517+00	20000000017	788	DELETE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x080502d4d3641e4e83b647acb3344a75	\N	\N
20000000018	01a2d72b-a4c3-7741-9612-6af488762fce	2027-01-02 16:11:31.39548+00	20000000017	788	DELETE	\N	shop.carts	744d5259-aeae-8642-863a-90567a5a5988	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\xe0b757fc3c3cef50b2afd4312cfa046f	\N	\N
20000000019	01a2d72b-a4c5-7e7f-837b-7d386fcffc42	2027-01-02 16:11:31.397205+00	20000000019	790	TRUNCATE	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe159de5527f765d642965d88af979c83	\N	\N
20000000020	01a2d72b-a4c5-7187-ad17-50880ea2c409	2027-01-02 16:11:31.397226+00	20000000019	790	TRUNCATE	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xaa4bfa7937549b051a0fb7e384eaa63e	\N	\N
20000000021	01a2d72b-a4cd-749b-bf0a-f3c7ec3db58d	2027-01-02 16:11:31.405774+00	20000000021	792	SNAPSHOT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x8445cd61016fc910fad80c88da471593	\N	\N
20000000022	01a2d72b-a4cd-7738-9b57-1ecdc5cd5e6f	2027-01-02 16:11:31.40582+00	20000000021	792	SNAPSHOT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xc1803e355ec179ceaf87caf51c5d2e75	\N	\N
20000000023	01a2d72b-a4cd-76c5-aea4-b4c6b8f2dab5	2027-01-02 16:11:31.405829+00	20000000021	792	SNAPSHOT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xecbbe73d63d4ae35768d1604f155354a	\N	\N
20000000024	01a2d72b-a4ce-7a22-91ab-aeebc276cc13	2027-01-02 16:11:31.406458+00	20000000021	792	ADMIN	snapshot	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\x8757e7ebe64f2c2d44a42c0ecec33339	\N	\N
20000000025	01a2d72b-a660-7450-88ab-5fe185247042	2027-01-02 16:11:31.808891+00	20000000025	800	UPDATE	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x338cddcbc958cef75fa28bda3a1d5f3e	\N	\N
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
warehouse	13	2027-01-02 16:11:30.755447+00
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
10000000015	-8696320246029525205	old_log	a-1	-366912353518743001
\.


--
-- Data for Name: spine_origin; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_origin (origin) FROM stdin;
audit_spine/5d8c52b9-e3e6-4c20-9ec2-1344ffee7715
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-02 16:11:30.73358+00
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
0	5	2	6	\\x	\\x0f92f093ae826ba253028c977d20aa78b64310adc184c0e138b226aef8f4a9055f3ab23960fd6aec4d16ec51cbe72b8c2b50ff493502d62bb374d66403f163b8	2
5	1	7	7	\\x0f92f093ae826ba253028c977d20aa78b64310adc184c0e138b226aef8f4a9055f3ab23960fd6aec4d16ec51cbe72b8c2b50ff493502d62bb374d66403f163b8	\\xb40909a28197a0818470ca20c92e8aba4f4076c7ad220ff4ae5684a5de7337f6	2
6	2	8	9	\\x0f92f093ae826ba253028c977d20aa78b64310adc184c0e138b226aef8f4a905cc5efee84e655935857ac54097ade45c22a7e7a1991a846b8315de5b7fbbb411	\\x9d696665be88641d6ba9b23617bf472948b3a0e6c4150aed10a62ced04f39dfd	2
8	4	10	13	\\x6734b829e750c84a9619e9c8338d31ec36d6897967eaddd5c914288c63dd192d	\\x285c378162a0de3fcd39ee1071ba5a2191feeb5fc846524e783a77bab0e273a3	2
12	2	10000000000	10000000001	\\x6734b829e750c84a9619e9c8338d31ec36d6897967eaddd5c914288c63dd192d285c378162a0de3fcd39ee1071ba5a2191feeb5fc846524e783a77bab0e273a3	\\x7ec203bcf5b27cd175aafde86c0dbea48404e77a436a07ef75529322787f5f93	2
14	4	10000000002	10000000005	\\x6734b829e750c84a9619e9c8338d31ec36d6897967eaddd5c914288c63dd192d285c378162a0de3fcd39ee1071ba5a2191feeb5fc846524e783a77bab0e273a37ec203bcf5b27cd175aafde86c0dbea48404e77a436a07ef75529322787f5f93	\\x6bf4c511f8c87e76d844c3f109aa791979d268a6c08130473e147fce8bd28a096fad8a6e1c381ade173f5c379867041f652e882dde28b95247704dd64356ce9c	2
18	4	10000000006	10000000009	\\xcb1e0ba4f2a918baa92986a32174c7f51295cbf96c321e0c4609cbad3ccb85056fad8a6e1c381ade173f5c379867041f652e882dde28b95247704dd64356ce9c	\\x6242efbb49cdb7e4939728b3efff54302d3d510b5c3c53858d0584ab68349015afacacd853a3b3500b3ee21ce02025c1d53ad6649fff55705df9ac227b835e06	2
22	2	10000000010	10000000011	\\xcb1e0ba4f2a918baa92986a32174c7f51295cbf96c321e0c4609cbad3ccb85050a57136f63ff493e6a262736bb517ce9e19ddb9f719710874501502e082042b1afacacd853a3b3500b3ee21ce02025c1d53ad6649fff55705df9ac227b835e06	\\x6af68797f7e6abc20b20934b6b9ced4f38a11e966feb29dd5bba3e27ddf5bf5c	2
24	1	10000000012	10000000012	\\xcb1e0ba4f2a918baa92986a32174c7f51295cbf96c321e0c4609cbad3ccb850533c7dc3dcb84469ede71a90f667bbfd02e175958e030690fa4a23f9326b210cb	\\xcc52ab6d711086fd88b942a8342be78268424a556c55847e0a782d40cdf5cb78	2
25	1	10000000013	10000000013	\\xcb1e0ba4f2a918baa92986a32174c7f51295cbf96c321e0c4609cbad3ccb850533c7dc3dcb84469ede71a90f667bbfd02e175958e030690fa4a23f9326b210cbcc52ab6d711086fd88b942a8342be78268424a556c55847e0a782d40cdf5cb78	\\xbeb02cab41e01fa31a153a8c36a51ebf3e1e91becfe516c5515a3d29ed516991	2
26	1	10000000014	10000000014	\\xcb1e0ba4f2a918baa92986a32174c7f51295cbf96c321e0c4609cbad3ccb850533c7dc3dcb84469ede71a90f667bbfd02e175958e030690fa4a23f9326b210cbc4564e1e88971211ce395b206e9494fa031a48505c532fd99d3a165119881367	\\xf807e322bcc079dd9fe457f3c94e03514f09903d393a99ae880bd0fe68805cb7	2
27	2	10000000015	10000000016	\\xcb1e0ba4f2a918baa92986a32174c7f51295cbf96c321e0c4609cbad3ccb850533c7dc3dcb84469ede71a90f667bbfd02e175958e030690fa4a23f9326b210cbc4564e1e88971211ce395b206e9494fa031a48505c532fd99d3a165119881367f807e322bcc079dd9fe457f3c94e03514f09903d393a99ae880bd0fe68805cb7	\\xba09697b7c1e6514784fe17c6d0ed9d8e9f1abc12afc1614d562814c3518ee4673ca1af8e2065d146ab549222a5ff81d9a80e550449e7c633ebe0085cb6f610c	2
29	1	10000000017	10000000017	\\xcb1e0ba4f2a918baa92986a32174c7f51295cbf96c321e0c4609cbad3ccb850533c7dc3dcb84469ede71a90f667bbfd02e175958e030690fa4a23f9326b210cbcaf5f2895a4f9f8e700940aff50c2c9768c5e536b39598bece8ef9de64f50b3173ca1af8e2065d146ab549222a5ff81d9a80e550449e7c633ebe0085cb6f610c	\\x4dff53e8f7262428825af14bbf9f0fc98d27d94cc3b02822266bb37abe87e57f	2
30	1	10000000018	10000000018	\\xcb1e0ba4f2a918baa92986a32174c7f51295cbf96c321e0c4609cbad3ccb850533c7dc3dcb84469ede71a90f667bbfd02e175958e030690fa4a23f9326b210cbcaf5f2895a4f9f8e700940aff50c2c9768c5e536b39598bece8ef9de64f50b315c024260b5539c846b82dc916a0b2edb9574d0e6445ccb55f3d6e4e3111063c3	\\xf68caed4c66e61203f0b737636b804f54761b8ba584c80858f467cc95886e2df	2
31	1	10000000019	10000000019	\\xcb1e0ba4f2a918baa92986a32174c7f51295cbf96c321e0c4609cbad3ccb850533c7dc3dcb84469ede71a90f667bbfd02e175958e030690fa4a23f9326b210cbcaf5f2895a4f9f8e700940aff50c2c9768c5e536b39598bece8ef9de64f50b315c024260b5539c846b82dc916a0b2edb9574d0e6445ccb55f3d6e4e3111063c3f68caed4c66e61203f0b737636b804f54761b8ba584c80858f467cc95886e2df	\\x666bed108ebfbe1d665ca0472eddd6c6320326ebdfe8ad3f473126d0471f48cd	2
32	5	20000000000	20000000004	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd92721	\\x9e00a21a33d0df74248ecfcbc311bed77c46d847231f21d576059c65f453a53b63fe8c9e68623aff0fb84099a2dc038d52c46d9685be28712c404136e0226c8f	2
37	1	20000000005	20000000005	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd927219e00a21a33d0df74248ecfcbc311bed77c46d847231f21d576059c65f453a53b63fe8c9e68623aff0fb84099a2dc038d52c46d9685be28712c404136e0226c8f	\\xf94c65362f4eba11babf5a850a693c05538b62fcc6375a2350a50a36e81d19bb	2
38	1	20000000006	20000000006	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd927219e00a21a33d0df74248ecfcbc311bed77c46d847231f21d576059c65f453a53b59902b16199abd2a4b79e320812603b4d2b591fd17feffda428b462a1b94aa8c	\\x053aba1d5ac15316ab4d2712aa56e318ba626ee8a122c3ccff8ecc6ced78f96b	2
39	1	20000000007	20000000007	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd927219e00a21a33d0df74248ecfcbc311bed77c46d847231f21d576059c65f453a53b59902b16199abd2a4b79e320812603b4d2b591fd17feffda428b462a1b94aa8c053aba1d5ac15316ab4d2712aa56e318ba626ee8a122c3ccff8ecc6ced78f96b	\\x65cf076fe1ecbac406d372058c8dc0738da598ee98f647493aec13be200555a5	2
40	1	20000000008	20000000008	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd92721005a27e5c23ce6dfb01543ff64f1177ed35aa169a93887d98de8d731da73c447	\\x472ae6c94d63ba25832e6b603daa68370e8a2b4594578a1d2f00e1520210786d	2
41	2	20000000009	20000000010	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd92721005a27e5c23ce6dfb01543ff64f1177ed35aa169a93887d98de8d731da73c447472ae6c94d63ba25832e6b603daa68370e8a2b4594578a1d2f00e1520210786d	\\x82c7fe4695cc989da41e4a38bff530d31bd46975bedcf1166ccd0f45b3d3fbfc75f4bf833a6ac4f04c13606dd3462ea38321beeb3c952d127969497c3416ba49	2
43	4	20000000011	20000000014	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd92721005a27e5c23ce6dfb01543ff64f1177ed35aa169a93887d98de8d731da73c4470ba6dfd2babc0a81692cd633fe8a4bdd88df3879b8fa5c580853efd5c45ae69375f4bf833a6ac4f04c13606dd3462ea38321beeb3c952d127969497c3416ba49	\\x7ef2860424bc413bbe80b184f0df4844f02330cec64167db73fbb14ffaf820500bbcd18002457d6b17346e0dbaccdc9509d7654585f006181c02a6d51f2d9fc010526fbc71c4b3e2b5725041986db2983fcf815e6d2c92adb711c18cf3d5615a	2
47	2	20000000015	20000000016	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd92721005a27e5c23ce6dfb01543ff64f1177ed35aa169a93887d98de8d731da73c44763a5bbed849c4286dc093eea604bf219d4e9449d4bd2a9dc1dd5253e45fcb2e00bbcd18002457d6b17346e0dbaccdc9509d7654585f006181c02a6d51f2d9fc010526fbc71c4b3e2b5725041986db2983fcf815e6d2c92adb711c18cf3d5615a	\\xbf1d0d1391be82b5310ecd7606b2d1daed32fd8580565bf551a4521a0f3800a0830712a5aee82d601ad62dd7f8544db166ccf9c8b8d34f6a60ebd2a6a5ce34a4	2
49	2	20000000017	20000000018	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd927212d62933a4c9c7bb9947b919cd8f76d419fb388574bcb489f836c91f3fc72eb3c830712a5aee82d601ad62dd7f8544db166ccf9c8b8d34f6a60ebd2a6a5ce34a4	\\xbcd1df0d0db4418278ef68230594243c883bc1020fee27436d7d0fcb7d3617df4835b765d301dc1f9b1fd02ee6463af0066d68be4a7aba0e68b48417b0a2ebd8	2
51	2	20000000019	20000000020	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd927212d62933a4c9c7bb9947b919cd8f76d419fb388574bcb489f836c91f3fc72eb3c3d073c379acb96edffd41456d996ac2c10ea33fa553221ca550439c0659245e24835b765d301dc1f9b1fd02ee6463af0066d68be4a7aba0e68b48417b0a2ebd8	\\xdce86319e2ad1aae498891bbbf51e4aa5aa5980d91185858294d2c83b608edb5c49cdda8b9863ce2f9f27455292959de1c87f83929d6252018173e22dae90000	2
53	4	20000000021	20000000024	\\x1d7a8bf03ab23930404c4317f16ff48493bb94098b7190032a40006e3cd927212d62933a4c9c7bb9947b919cd8f76d419fb388574bcb489f836c91f3fc72eb3ce7ffb3ad3debf52663f9bb5365b7da6cfaec0f507ccfff4a74f8893e67194d6ec49cdda8b9863ce2f9f27455292959de1c87f83929d6252018173e22dae90000	\\x4f2a1e61c4029a07231aa709f1fefe189aa2a362b01685656ae4081c7546ede73bbfcdc70085c3a426579d1a70bd94547d8e2d839c087bc2bca17ec9637d6a5f1178f69e034240961c7ce38e89c7dc2f592958478c8e4217bb5edafaeb1ef82c	2
\.


--
-- Data for Name: spine_secret; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_secret (key, id) FROM stdin;
\\xb0e2fc13cfff4894a745cfaa441938797c7f896ed6994d2ea5d75f765afe84aa	606e5bc1-c1b6-415b-a4a6-baa9de3a70e5
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d72b-a215-7cbc-ab0a-55d8fed846d4	2027-01-02 16:11:30.709125+00	7	\N	ADMIN	enable	public.users	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
12	01a2d72b-a225-78c9-8531-95de04f2923f	2027-01-02 16:11:30.725028+00	10	\N	DDL	ALTER TABLE	public.users	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
13	01a2d72b-a22d-790d-9672-7c11a0b280cb	2027-01-02 16:11:30.73358+00	10	\N	DDL	ALTER TABLE	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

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
10000000002	01a2ae13-3d4f-7fa3-a03c-186f6b44743f	2026-12-25 16:40:26.191723+00	10000000002	739	ADMIN	enable	public.things	14bc2b12-1eb8-4c39-ac1b-df85245d6fbb	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\x0ea42f9c30dda11d428460865874a1df	\N	\N
10000000003	01a2ae13-3d53-7fd8-9438-c2a1340c9e67	2026-12-25 16:40:26.195038+00	10000000002	739	ADMIN	enable	public.notes	c38a5759-89e6-4da7-a52b-f9245ba84a38	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\x7b3340581947e8ea269a3d5a62024b67	\N	\N
10000000004	01a2ae13-3d57-7d31-acee-9db0a97fcae4	2026-12-25 16:40:26.19948+00	10000000004	741	INSERT	\N	public.things	14bc2b12-1eb8-4c39-ac1b-df85245d6fbb	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x4b66a911e7650de0319499ab5e485106	\N	\N
10000000005	01a2ae13-3d57-7b42-add5-5e7a84e86cc8	2026-12-25 16:40:26.199892+00	10000000004	741	INSERT	\N	public.things	14bc2b12-1eb8-4c39-ac1b-df85245d6fbb	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\x7b5cddf363fd5e0537b44be5aac53f73	\N	\N
10000000006	01a2ae13-3d58-7dd4-b031-b51793e51fdf	2026-12-25 16:40:26.20057+00	10000000004	741	INSERT	\N	public.notes	c38a5759-89e6-4da7-a52b-f9245ba84a38	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x9d969a12d19f63755b9d1d160d5933e0	\N	\N
10000000007	01a2ae13-3d58-7239-bfdf-b028a4222c09	2026-12-25 16:40:26.200661+00	10000000004	741	INSERT	\N	public.notes	c38a5759-89e6-4da7-a52b-f9245ba84a38	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x7d71fe2a01ee94d35c9cb4825606e7bb	\N	\N
10000000008	01a2ae13-3d5b-73fc-baff-86a143f5e8df	2026-12-25 16:40:26.20368+00	10000000008	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\xfc78372829bd35fd12edf8b980f567d5	\N	\N
10000000009	01a2ae13-3d5f-768a-a898-87a5dddfe530	2026-12-25 16:40:26.2072+00	10000000008	743	ADMIN	enable	shop.sales	65c62e7a-c922-44fa-972c-2844f8a46fd3	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\xcdbc84696bebd08d69b3f8b23efa7af6	\N	\N
10000000010	01a2ae13-3d65-750e-b27a-b4aa229e02a9	2026-12-25 16:40:26.213066+00	10000000008	743	DDL	CREATE TABLE	shop.sales	65c62e7a-c922-44fa-972c-2844f8a46fd3	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\x46287796bb36aedd5eb52c5a6de68ce4	\N	\N
10000000011	01a2ae13-3d6a-77b1-901f-f1c5d65b4321	2026-12-25 16:40:26.218898+00	10000000008	743	DDL	CREATE TABLE	shop.sales	65c62e7a-c922-44fa-972c-2844f8a46fd3	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\x7134033dae28d630d9c7ce041fcf6eff	\N	\N
10000000012	01a2ae13-3d70-7137-8b01-6dfe5b0929ef	2026-12-25 16:40:26.22415+00	10000000012	745	INSERT	\N	shop.sales	65c62e7a-c922-44fa-972c-2844f8a46fd3	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7c988ffd676456b2d0f0ccbf741cc086	\N	\N
10000000013	01a2ae13-3d71-75b4-a843-4a36798b2dc2	2026-12-25 16:40:26.225052+00	10000000012	745	INSERT	\N	shop.sales	65c62e7a-c922-44fa-972c-2844f8a46fd3	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x49b3c36f28ce3ba14d6489b1dfe79416	\N	\N
10000000015	01a2ae13-3d75-76af-b032-d880f5da8a92	2026-12-25 16:40:26.229381+00	10000000015	749	UPDATE	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x96c7d7bcbe6d67bf3441951d985cf037	\N	\N
10000000016	01a2ae13-3d76-70c0-ad39-4e276b789028	2026-12-25 16:40:26.230811+00	10000000016	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x94d2b889eddccd569270a3e69cef5786	\N	\N
10000000017	01a2ae13-3d7c-787b-9747-cd6adad8fcc4	2020-01-01 00:00:00+00	10000000017	\N	UPDATE	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	3	\N	\N	\N	\\x515a236276598de4c728bede881365bf	\N	\N
10000000018	01a2ae13-3d7c-77b1-8d73-bdaed486a66a	2026-12-25 16:40:26.236396+00	10000000017	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x0e692f9c062d159d9c871f6e8ba578d3	\N	\N
10000000020	01a2ae13-3d8a-7cb9-8d93-6180a0c88e4d	2026-12-25 16:40:26.250388+00	10000000020	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000014, 10000000019], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x2aee9664517590e2afaacf3bb2890e18	\N	\N
10000000019	01a2ae13-3d7d-70f9-8d0a-5635589be643	2026-12-25 16:40:26.237989+00	10000000019	755	UPDATE	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000020], "salts": {"column:seed": "0e2124a24bfa0c1c35aaeb606e2dc72a"}, "commitments": {"value:email": "2fd6d40800e3fa39081d1cf21610cd41390ec80633e5454a867dd6f7e59233f1"}}	\N
10000000021	01a2ae13-3d8f-7b82-b58c-dd8e416a4035	2026-12-25 16:40:26.255314+00	10000000021	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000014], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7fb09ebd055f6239283f6386e49c9d49	\N	\N
10000000014	01a2ae13-3d73-71c5-b073-ddb3836c8735	2026-12-25 16:40:26.227686+00	10000000014	747	INSERT	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000020, 10000000021], "salts": {"value:id": "c716fabfb123bf42110f76dd67f8fd2b", "value:org": "afb4fdb3969425c0af69032a56758c1a", "value:gone": "e9b3e2fd3b2aea4dd443dc90e766f98f", "value:name": "50c76544771c049efb4389224a3f5b7e", "value:seen": "cb915ad8ff68461ce21cda3ec2d8e4e2", "value:word": "b21b486aa089909fdd78ddf9e4347e50", "column:seed": "b20fcfb617f791c1a4b2dc88329dbdfb"}, "commitments": {"value:email": "206b82550c8c1c1a4cf747088f8b41de959e3f8763a03183b958188dc9566594", "column:actor": "deacc8e72851f5236f41f8bd1786d7f8238c2aea01cf914c92a2cf993f29cc42"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000001	01a2ae13-3ead-7c4f-99cf-a8a1e8feaa49	2026-12-25 16:40:26.541803+00	20000000001	768	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x39c1920b6fa75816ca608b378687bec2	\N	\N
20000000002	01a2ae13-3eaf-77e8-bc7e-82319a40a73b	2026-12-25 16:40:26.543391+00	20000000002	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x8c5359d61db1bd737d6445b047d5eafe	\N	\N
20000000003	01a2ae13-3ec3-782e-aee7-ee0b4fc5b838	2026-12-25 16:40:26.5639+00	20000000003	770	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 10, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\x7a840b627139a2e3b0f71e7c496f62a7	\N	\N
20000000004	01a2ae13-3ed0-765c-85a4-c4a7668fae97	2026-12-25 16:40:26.57645+00	20000000004	771	DDL	ALTER TABLE	public.people	39541945-6170-47c6-ab78-c043e544272c	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\xbab210acc5bae89db5d485ae5f564211	\N	\N
20000000005	01a2ae13-3ed6-709b-a96b-c99149805c35	2026-12-25 16:40:26.582244+00	20000000004	771	DDL	ALTER TABLE	public.people	39541945-6170-47c6-ab78-c043e544272c	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\\x2e70d3340d21ad50c8bb1c3c9ae31a09	\N	\N
20000000006	01a2ae13-3edc-7c3f-aa63-351d5d54b3e4	2026-12-25 16:40:26.588685+00	20000000006	773	UPDATE	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\xb0993bd9efbce615df6f6d2839500c70	\N	\N
20000000007	01a2ae13-3ede-7134-ac22-9d43f5fc59c6	2026-12-25 16:40:26.590163+00	20000000007	775	UPDATE	soft_delete	public.people	39541945-6170-47c6-ab78-c043e544272c	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x92a2446e276d27d96cf809656ca70750	\N	\N
20000000008	01a2ae13-3ee1-7ce8-80e3-30a41804364f	2026-12-25 16:40:26.593666+00	20000000008	777	UPDATE	\N	public.things	14bc2b12-1eb8-4c39-ac1b-df85245d6fbb	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x50dc565bd88636c24eefdcf5d4acc465	\N	\N
20000000009	01a2ae13-3ee3-7009-ab73-751a07f3d900	2026-12-25 16:40:26.595151+00	20000000009	779	DELETE	\N	public.things	14bc2b12-1eb8-4c39-ac1b-df85245d6fbb	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\xf4ac2892c9880461209c7842237c1123	\N	\N
20000000010	01a2ae13-3ee6-769f-88b2-dcaa09c739fc	2026-12-25 16:40:26.598112+00	20000000010	781	DELETE	\N	shop.sales	65c62e7a-c922-44fa-972c-2844f8a46fd3	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xb67e4a4ef668b752fa1a6b90840fca05	\N	\N
20000000011	01a2ae13-3ee7-7b14-95ad-41f3fd171d9c	2026-12-25 16:40:26.599208+00	20000000010	781	INSERT	\N	shop.sales	65c62e7a-c922-44fa-972c-2844f8a46fd3	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x117c802875966765a5aa11a920dc3bad	\N	\N
20000000012	01a2ae13-3ef0-7f09-8163-b1cb8906ee82	2026-12-25 16:40:26.608144+00	20000000012	783	UPDATE	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	7	5	\N	\N	\\x86c458ed909bfbed1f7c4a617071184a	\N	\N
20000000013	01a2ae13-3ef0-7a32-9975-cc71a460f766	2026-12-25 16:40:26.608368+00	20000000012	783	INSERT	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	6	\N	\N	\N	\\xdd2915602db1081ef78e65b3df154904	\N	\N
20000000014	01a2ae13-3f00-7039-af6e-d96e2279cc37	2026-12-25 16:40:26.624848+00	20000000014	785	ADMIN	enable	shop.carts	5a8bbbae-8432-427a-a60c-14de8088fc92	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}}, "complete": true}	\\x8338a1b7c436bf32d7eaa3b8007d7f4a	\N	\N
20000000015	01a2ae13-3f02-71a0-b213-906aee35adaf	2026-12-25 16:40:26.626616+00	20000000014	785	INSERT	\N	shop.carts	5a8bbbae-8432-427a-a60c-14de8088fc92	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x1878daa985d55eabea3d13717be37e7a	\N	\N
20000000016	01a2ae13-3f05-7e49-98c1-5be745a95553	2026-12-25 16:40:26.629953+00	20000000016	787	DELETE	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7ede2b2fe14f705c306436da8fba2525	\N	\N
20000000017	01a2ae13-3f06-7f3c-ac46-83056f548b7a	2026-12-25 16:40:26.63076+00	20000000016	787	DELETE	\N	shop.carts	5a8bbbae-8432-427a-a60c-14de8088fc92	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\x7c8d568d9f668294c5e82fef6ebc0d4f	\N	\N
20000000018	01a2ae13-3f08-7901-8a0c-9c80dbd56b15	2026-12-25 16:40:26.632736+00	20000000018	789	TRUNCATE	\N	public.notes	c38a5759-89e6-4da7-a52b-f9245ba84a38	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x0c0e2748d10b3e56236ec43dc237c756	\N	\N
20000000019	01a2ae13-3f08-7614-b0dd-eba38ee2f83e	2026-12-25 16:40:26.632785+00	20000000018	789	TRUNCATE	\N	public.notes	c38a5759-89e6-4da7-a52b-f9245ba84a38	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xba06e192295fa97a4afdb12efe301de7	\N	\N
20000000020	01a2ae13-3f0d-7e20-9575-5c70b4159013	2026-12-25 16:40:26.637839+00	20000000020	791	SNAPSHOT	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x994b4acfe946b7997efdf2662ba646b5	\N	\N
20000000021	01a2ae13-3f0d-758c-8191-db7462e074cb	2026-12-25 16:40:26.637889+00	20000000020	791	SNAPSHOT	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x19ba9b38ef382c7c442e6903d50d2ac7	\N	\N
20000000022	01a2ae13-3f0d-7ba3-b4fa-0ea06f335e35	2026-12-25 16:40:26.637925+00	20000000020	791	SNAPSHOT	\N	public.people	39541945-6170-47c6-ab78-c043e544272c	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x79df01c67f7e96d94163bb2499b163c8	\N	\N
20000000023	01a2ae13-3f0f-73e3-bd7a-83aae5fc0c4e	2026-12-25 16:40:26.639376+00	20000000020	791	ADMIN	snapshot	public.people	39541945-6170-47c6-ab78-c043e544272c	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\x0dfc63630791aaaea4eb8479a721bd71	\N	\N
20000000024	01a2ae13-402e-7877-a6c7-e40ff11ec92e	2026-12-25 16:40:26.926567+00	20000000024	798	UPDATE	\N	shop.sales	65c62e7a-c922-44fa-972c-2844f8a46fd3	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xc76e777b3a9ef758ba1809c258a20de1	\N	\N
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
/srv/audit	{0,1}	10000000021
\.


--
-- Data for Name: spine_consumers; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_consumers (name, "position", advanced_at) FROM stdin;
warehouse	11	2026-12-25 16:40:26.183152+00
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
0	0	old_log	
10000000017	3985254397661519787	old_log	a-1
\.


--
-- Data for Name: spine_origin; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_origin (origin) FROM stdin;
audit_spine/dc4f5eed-0609-4a2b-9cb6-0f03f11f9d66
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2026-12-25 16:40:26.164633+00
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
0	5	2	6	\\x	\\xfd9449146ac12df1f6230fc66a266477df2acb3b2c20d8505ba3f19d9d95ea3cb1010e736c0c8046d4a563f2ff4d5e4af23f1ca66899d594a3b609de34cb73a0
5	1	7	7	\\xfd9449146ac12df1f6230fc66a266477df2acb3b2c20d8505ba3f19d9d95ea3cb1010e736c0c8046d4a563f2ff4d5e4af23f1ca66899d594a3b609de34cb73a0	\\xf8d242565fa8f3875680925ce1c7b99e7b7ac56d7264a76372531c6b14956f4e
6	2	8	9	\\xfd9449146ac12df1f6230fc66a266477df2acb3b2c20d8505ba3f19d9d95ea3cf87d04828cea03b7f6a240c0addb354926479332142b0a4088a35f09b4b59a0a	\\x8bcb5713bdc1fa614b415d2264a650332d51de9bea91e247523c4faed91a876f
8	2	10	11	\\x1f6ada8fb3da90482ecf8ed17972714b03f5dedaae95495f70cf5d11c91994c9	\\xcc9fb4fd2c643ac67b1fc466af05f081ef5d0290bf18b60c8985d58508b77c80
10	2	10000000002	10000000003	\\x1f6ada8fb3da90482ecf8ed17972714b03f5dedaae95495f70cf5d11c91994c9cc9fb4fd2c643ac67b1fc466af05f081ef5d0290bf18b60c8985d58508b77c80	\\xe70dd504c6f4cb6a6741eb38bd9fe626210d00b3fe0e124602e71bca167335bd
12	4	10000000004	10000000007	\\x1f6ada8fb3da90482ecf8ed17972714b03f5dedaae95495f70cf5d11c91994c991aa489153ce569287a422d8ad04027318d5db940e6e0c64cc76b9d2f3bd25b3	\\x783c51bb4c4f2bd60fcfe58b613b552fc16f3d8931764c9c0b7b669714572f16
16	4	10000000008	10000000011	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00	\\x829c9a48e95c81760e1beee840c881db6514171e4c52e7562699702c7b78de9b
20	2	10000000012	10000000013	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00829c9a48e95c81760e1beee840c881db6514171e4c52e7562699702c7b78de9b	\\xc749595f735ffee88d57189068bde43d089ebfd44d588b17f7a62f4cc493d906
22	1	10000000014	10000000014	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00829c9a48e95c81760e1beee840c881db6514171e4c52e7562699702c7b78de9bc749595f735ffee88d57189068bde43d089ebfd44d588b17f7a62f4cc493d906	\\x434723dbab741d581be1deefb192508443a25dcdd928b9f9bbf19ed184426fae
23	1	10000000015	10000000015	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00829c9a48e95c81760e1beee840c881db6514171e4c52e7562699702c7b78de9bc749595f735ffee88d57189068bde43d089ebfd44d588b17f7a62f4cc493d906434723dbab741d581be1deefb192508443a25dcdd928b9f9bbf19ed184426fae	\\x9e89839f605040c28bb7a24f9299c338e2fc419d75b037d9a855ecdad8083864
24	1	10000000016	10000000016	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00a2848ea648833ff91c597beffdaa01f17209ecdfb243370ef58dcc1c360ee824	\\xb953a94ecb25354f12c2e91800e23d136b58cd51f6f847850e67be81b7743531
25	2	10000000017	10000000018	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00a2848ea648833ff91c597beffdaa01f17209ecdfb243370ef58dcc1c360ee824b953a94ecb25354f12c2e91800e23d136b58cd51f6f847850e67be81b7743531	\\x77562a123d5aac4bca980dbb0e796729ffef7cf8e5f9bd1c39a9251766c5b364e5726b1ce1495a3c4064cfca89208a3014c58d1b557d8fd832e1926ee74edf7f
27	1	10000000019	10000000019	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00a2848ea648833ff91c597beffdaa01f17209ecdfb243370ef58dcc1c360ee824c37ec3cb54c3255faec476ae8d512daa2359976734b056649d80d54acf0116b0e5726b1ce1495a3c4064cfca89208a3014c58d1b557d8fd832e1926ee74edf7f	\\xf9adbd9cd025ca9d02b0fd3924945d57ddbc5b29699ab183d50736e7de4779ce
28	1	10000000020	10000000020	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00a2848ea648833ff91c597beffdaa01f17209ecdfb243370ef58dcc1c360ee8245dc5b741c4695908e77624c129aac90e69e93499561ea6fb2f2265dcb58595d2	\\x193fa27d061eedeee0fafba89f978f476b22b8c1d810254327763007d9bf8488
29	1	10000000021	10000000021	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00a2848ea648833ff91c597beffdaa01f17209ecdfb243370ef58dcc1c360ee8245dc5b741c4695908e77624c129aac90e69e93499561ea6fb2f2265dcb58595d2193fa27d061eedeee0fafba89f978f476b22b8c1d810254327763007d9bf8488	\\xa8171a8e07d9501c2add983e42fd9484f864e4714765f7e40e27d0637be3f43e
30	5	20000000001	20000000005	\\xbdffabc9950a3920728c18597568d9194d606a7db21da3c8a3612a197fb4ae00a2848ea648833ff91c597beffdaa01f17209ecdfb243370ef58dcc1c360ee8245dc5b741c4695908e77624c129aac90e69e93499561ea6fb2f2265dcb58595d201bc65f5b1108c00ebe78ea687c1c2ae9a6aeef07fe19f21e023415ce9ced44a	\\x5b623f59ce093d27765bac77f38e0de6988828382a8ba3b8e6f2ea83ed10b42d471a48da30a7be2e8fcdd54429d8785a64d03b593841015da1db57088cf3a54084a6acca0452f3e317a956a87381f211bb94c5be9a81a35347e60860883f08c6
35	1	20000000006	20000000006	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e33471a48da30a7be2e8fcdd54429d8785a64d03b593841015da1db57088cf3a54084a6acca0452f3e317a956a87381f211bb94c5be9a81a35347e60860883f08c6	\\x9b981721aba4ce11f08959dcac2d832ad04f5d86b60465298f09b79eeaa65ba3
36	1	20000000007	20000000007	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e332d58d085d835cf9d0bb95ada67946075bb9ce547217ae0de3b34015bf1d3d6cf	\\x035892428598f5eeec9895aaeb5d14b108d3c05df4afb6aa0049a62ab7508594
37	1	20000000008	20000000008	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e332d58d085d835cf9d0bb95ada67946075bb9ce547217ae0de3b34015bf1d3d6cf035892428598f5eeec9895aaeb5d14b108d3c05df4afb6aa0049a62ab7508594	\\x03f88869a3843d8a71a93baf323740a91e7ba18140e024ca78861fb19a69cafd
38	1	20000000009	20000000009	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e332d58d085d835cf9d0bb95ada67946075bb9ce547217ae0de3b34015bf1d3d6cf3e9f61b064e4ff0c3e7c24c5a89d9ec1a335830bf1a2a08263e49d5d2dc1ec46	\\xfdadd449d0d952cb6ba9672a4b580c3e0608f7caf4e652ad9ed66732837d3615
39	2	20000000010	20000000011	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e332d58d085d835cf9d0bb95ada67946075bb9ce547217ae0de3b34015bf1d3d6cf3e9f61b064e4ff0c3e7c24c5a89d9ec1a335830bf1a2a08263e49d5d2dc1ec46fdadd449d0d952cb6ba9672a4b580c3e0608f7caf4e652ad9ed66732837d3615	\\xf13280d50a96c41fb8599a251b0413f711a0bd31f7be6ccfdd5c5967069a79234b38543f9ee82a35f21c88a6df5cf08ccfaf2451132fdeb50259be40c4445ab2
41	2	20000000012	20000000013	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e332bd50e290a0c3410dd109fdd4611be24b3f7f2074c440b548227ed40a5b88cf74b38543f9ee82a35f21c88a6df5cf08ccfaf2451132fdeb50259be40c4445ab2	\\xdc384ad5ddd2d19d4beee03c9cdd7c0676b57816a08eeecb9388349d4120a48540ee5af09e4835890cbbd38e1c4c59c0a1b023cc18505dc6b1d1227117d61f43
43	2	20000000014	20000000015	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e332bd50e290a0c3410dd109fdd4611be24b3f7f2074c440b548227ed40a5b88cf7856f0cc2f8a091fc4dd88588684cd05c5562354f8bb7fbed85f7ac9faa84899a40ee5af09e4835890cbbd38e1c4c59c0a1b023cc18505dc6b1d1227117d61f43	\\x17b2aab0352f6e2ed2f9c70f508ecdb600bbbad96b808cf2f417a642d1e1e494ad5ef1dec4f3c1fd56644dc2f4946d96460db91183fdf11a0c32517f66f8fc10
45	2	20000000016	20000000017	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e332bd50e290a0c3410dd109fdd4611be24b3f7f2074c440b548227ed40a5b88cf7080c64dd24927ce8a1ad62544cb7d782f0c8d99054be8d4192d7f36718f5a506ad5ef1dec4f3c1fd56644dc2f4946d96460db91183fdf11a0c32517f66f8fc10	\\x42a8d4ecbca5a5f9db4be52a54de8565deece7390c1bd4963d339269c463c4199d66a91e32cb9e9913b4d802120e07051429da38051edbd2cbfa94b87b0815e0
47	2	20000000018	20000000019	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e332bd50e290a0c3410dd109fdd4611be24b3f7f2074c440b548227ed40a5b88cf7080c64dd24927ce8a1ad62544cb7d782f0c8d99054be8d4192d7f36718f5a5067ba29249152970aa8fb017692c3bee3c62923fd8a2ed1540a840e0134b654bef9d66a91e32cb9e9913b4d802120e07051429da38051edbd2cbfa94b87b0815e0	\\xcfd2cd2216bb73ee2100479b0eb53877f13fd2474bbb20b0db45efc0b21dc76c8ca938f8e4bd4767898b98d5dd103095fd9f45611e89578b772b59bdafb9d78b
49	4	20000000020	20000000023	\\x565632f5c28027d456fc765cb8489d7e3d1fab745799fbd6976c8ac956a52e333b1012d8f1d893cbe2a46b8e4de3990760f0d77c66118884a005892f3afc2d998ca938f8e4bd4767898b98d5dd103095fd9f45611e89578b772b59bdafb9d78b	\\x9a0d8c38f86829dcf61fceaf86b2bd7b117eb26c3d080c143a4f7afd89304f5181021ab6b3af2da9a3b368cd5bf68504a60d13ab6631bf1a4989670e375848dbf98e94d3edff9e3fd57fe891a6ca730a7349df685e4b07bf4fabb212d444e030
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2ae13-3d26-7a5f-a5d8-fc087ab6c52e	2026-12-25 16:40:26.15031+00	7	\N	ADMIN	enable	public.users	39541945-6170-47c6-ab78-c043e544272c	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
10	01a2ae13-3d2f-7a4d-b373-692bc1a35030	2026-12-25 16:40:26.159877+00	10	\N	DDL	ALTER TABLE	public.users	39541945-6170-47c6-ab78-c043e544272c	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
11	01a2ae13-3d34-7b89-a0b2-8e155f8c54a5	2026-12-25 16:40:26.164633+00	10	\N	DDL	ALTER TABLE	public.people	39541945-6170-47c6-ab78-c043e544272c	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

SELECT pg_catalog.setval('audit.audit_log_seq', 20000000024, true);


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
-- Name: audit_log_000001_actor; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_actor ON audit.audit_log_000001 USING btree (actor, seq) WITH (deduplicate_items=off) WHERE (actor IS NOT NULL);


--
-- Name: audit_log_000001_at; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_at ON audit.audit_log_000001 USING btree (at) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000001_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_old_record ON audit.audit_log_000001 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000001_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_record ON audit.audit_log_000001 USING btree (table_name, record_id);


--
-- Name: audit_log_000001_request; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_request ON audit.audit_log_000001 USING btree (request_id, seq) WITH (deduplicate_items=off) WHERE (request_id IS NOT NULL);


--
-- Name: audit_log_000001_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_structure ON audit.audit_log_000001 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000001_tenant; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_tenant ON audit.audit_log_000001 USING btree (tenant, seq) WITH (deduplicate_items=off) WHERE (tenant IS NOT NULL);


--
-- Name: audit_log_000001_tx; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_tx ON audit.audit_log_000001 USING btree (tx, seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000002_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_action ON audit.audit_log_000002 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000002_actor; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_actor ON audit.audit_log_000002 USING btree (actor, seq) WITH (deduplicate_items=off) WHERE (actor IS NOT NULL);


--
-- Name: audit_log_000002_at; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_at ON audit.audit_log_000002 USING btree (at) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000002_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_old_record ON audit.audit_log_000002 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000002_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_record ON audit.audit_log_000002 USING btree (table_name, record_id);


--
-- Name: audit_log_000002_request; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_request ON audit.audit_log_000002 USING btree (request_id, seq) WITH (deduplicate_items=off) WHERE (request_id IS NOT NULL);


--
-- Name: audit_log_000002_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_structure ON audit.audit_log_000002 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000002_tenant; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_tenant ON audit.audit_log_000002 USING btree (tenant, seq) WITH (deduplicate_items=off) WHERE (tenant IS NOT NULL);


--
-- Name: audit_log_000002_tx; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_tx ON audit.audit_log_000002 USING btree (tx, seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000003_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_action ON audit.audit_log_000003 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000003_actor; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_actor ON audit.audit_log_000003 USING btree (actor, seq) WITH (deduplicate_items=off) WHERE (actor IS NOT NULL);


--
-- Name: audit_log_000003_at; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_at ON audit.audit_log_000003 USING btree (at) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000003_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_old_record ON audit.audit_log_000003 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000003_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_record ON audit.audit_log_000003 USING btree (table_name, record_id);


--
-- Name: audit_log_000003_request; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_request ON audit.audit_log_000003 USING btree (request_id, seq) WITH (deduplicate_items=off) WHERE (request_id IS NOT NULL);


--
-- Name: audit_log_000003_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_structure ON audit.audit_log_000003 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000003_tenant; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_tenant ON audit.audit_log_000003 USING btree (tenant, seq) WITH (deduplicate_items=off) WHERE (tenant IS NOT NULL);


--
-- Name: audit_log_000003_tx; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_tx ON audit.audit_log_000003 USING btree (tx, seq) WITH (fillfactor='100', deduplicate_items=off);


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

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"c38a5759-89e6-4da7-a52b-f9245ba84a38"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"39541945-6170-47c6-ab78-c043e544272c","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"14bc2b12-1eb8-4c39-ac1b-df85245d6fbb"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c38a5759-89e6-4da7-a52b-f9245ba84a38"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"39541945-6170-47c6-ab78-c043e544272c","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"14bc2b12-1eb8-4c39-ac1b-df85245d6fbb"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c38a5759-89e6-4da7-a52b-f9245ba84a38"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"39541945-6170-47c6-ab78-c043e544272c","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"14bc2b12-1eb8-4c39-ac1b-df85245d6fbb"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"5a8bbbae-8432-427a-a60c-14de8088fc92"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"65c62e7a-c922-44fa-972c-2844f8a46fd3","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"65c62e7a-c922-44fa-972c-2844f8a46fd3","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"5a8bbbae-8432-427a-a60c-14de8088fc92"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"65c62e7a-c922-44fa-972c-2844f8a46fd3","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"65c62e7a-c922-44fa-972c-2844f8a46fd3","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"65c62e7a-c922-44fa-972c-2844f8a46fd3","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"5a8bbbae-8432-427a-a60c-14de8088fc92"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"65c62e7a-c922-44fa-972c-2844f8a46fd3","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"65c62e7a-c922-44fa-972c-2844f8a46fd3","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"65c62e7a-c922-44fa-972c-2844f8a46fd3","options":{"redact":["password"]}}');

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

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
10000000000	01a2d51d-6c36-7ebb-b4d4-36d06805e0e1	2027-01-02 06:36:44.982958+00	10000000000	739	ADMIN	enable	public.things	d056dafc-f5cc-4eec-97de-4457f278fbe3	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\x69d6ba1f77190f1a50742cbfafb8c3e5	\N	\N
10000000001	01a2d51d-6c39-71df-8e84-8edb5ab8853a	2027-01-02 06:36:44.985252+00	10000000000	739	ADMIN	enable	public.notes	a3dcaa99-5f4d-47ae-8e1d-148908b8664e	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\xe4dae1ebdbe0a2747341c078e3d6a30e	\N	\N
10000000002	01a2d51d-6c3b-75b9-b256-ce0a95f0ad36	2027-01-02 06:36:44.987222+00	10000000002	741	INSERT	\N	public.things	d056dafc-f5cc-4eec-97de-4457f278fbe3	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x4f20e0bee0db7664ed63ee73983f975a	\N	\N
10000000003	01a2d51d-6c3b-7ab3-9ac2-6049d3bfd26d	2027-01-02 06:36:44.987266+00	10000000002	741	INSERT	\N	public.things	d056dafc-f5cc-4eec-97de-4457f278fbe3	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\xb841228213bbbc4297c0bbc380449deb	\N	\N
10000000004	01a2d51d-6c3b-7edc-a8a3-42a90b3a7c0b	2027-01-02 06:36:44.987501+00	10000000002	741	INSERT	\N	public.notes	a3dcaa99-5f4d-47ae-8e1d-148908b8664e	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x18a4279cdbe8eeea3b216e50a2deabb6	\N	\N
10000000005	01a2d51d-6c3b-7b5e-bacc-533c59cf57a1	2027-01-02 06:36:44.987511+00	10000000002	741	INSERT	\N	public.notes	a3dcaa99-5f4d-47ae-8e1d-148908b8664e	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x2c654205ff3ecfc96bd71cd239e1c21f	\N	\N
10000000006	01a2d51d-6c3c-7947-8d0c-db38bdc440d6	2027-01-02 06:36:44.988905+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\x3f8c364ad3e87cab228085080ce48b4d	\N	\N
10000000007	01a2d51d-6c3e-7ae7-af16-53fc0693252f	2027-01-02 06:36:44.990764+00	10000000006	743	ADMIN	enable	shop.sales	3935f6fd-0ad2-4821-927b-e2fcd10b9191	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\x0351be7641a7ef5f0d1f537fe14ce872	\N	\N
10000000008	01a2d51d-6c41-760d-be1a-fcacf6368cb7	2027-01-02 06:36:44.993364+00	10000000006	743	DDL	CREATE TABLE	shop.sales	3935f6fd-0ad2-4821-927b-e2fcd10b9191	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\xd4cfed3c329675d4b32cd39da7f9fea2	\N	\N
10000000009	01a2d51d-6c43-7b09-b661-d0bf26cc0838	2027-01-02 06:36:44.995841+00	10000000006	743	DDL	CREATE TABLE	shop.sales	3935f6fd-0ad2-4821-927b-e2fcd10b9191	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\x510c13ea7e698abe1b9e215ae85c1200	\N	\N
10000000010	01a2d51d-6c45-7f2d-aab1-42f3a46a39bb	2027-01-02 06:36:44.997504+00	10000000010	745	INSERT	\N	shop.sales	3935f6fd-0ad2-4821-927b-e2fcd10b9191	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x3d785df3dd3791976b5c975003d30340	\N	\N
10000000011	01a2d51d-6c45-78bb-8418-9ec5f0091fe4	2027-01-02 06:36:44.997806+00	10000000010	745	INSERT	\N	shop.sales	3935f6fd-0ad2-4821-927b-e2fcd10b9191	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x4ceb5f81dced023836ca66c146c685a9	\N	\N
10000000013	01a2d51d-6c47-7a5c-8ad7-71dca2e2a4db	2027-01-02 06:36:44.999792+00	10000000013	749	UPDATE	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x9d06f2e463073c210ff501d98790967a	\N	\N
10000000014	01a2d51d-6c48-7e48-a59c-c362c4d6c0ed	2027-01-02 06:36:45.000519+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x3d76225ea3bf889fab670e690dc5483e	\N	\N
10000000015	01a2d51d-6c70-766d-bad4-dd8095d5974f	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	3	\N	\N	\N	\\x1f8d4e42538dfad793e5a7fdf0d56bdd	\N	\N
10000000016	01a2d51d-6c72-7d07-9f9e-5a5f509b7d34	2027-01-02 06:36:45.042121+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x2a88600cbd63b69705d0720694cb4d24	\N	\N
10000000018	01a2d51d-6c76-7b2e-b1bb-288a396943ea	2027-01-02 06:36:45.046499+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x834a51e61197c7a9c5d4d111df272d81	\N	\N
10000000017	01a2d51d-6c72-7f9d-bf47-249fa1269392	2027-01-02 06:36:45.04294+00	10000000017	755	UPDATE	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "254d22c658b95f527102fac4922027bf", "column:tenant": "91d46461199949a8678d0fa49e00e4ce", "column:db_role": "08e2f47d6f3eb8859f0e34cc59d8ad38", "column:db_user": "24ebc3617b3dbebc991553123820bc15", "column:record_id": "eeab9f02a0c7dea88aa537f1c59cb2ff"}, "version": 2, "commitments": {"value:email": "7fe8e450ba7b06f2f35402179e7363b89f052741e27e51a6e7f1f0a23b54a46e"}}	\N
10000000019	01a2d51d-6c79-7528-8297-c6f9e6ba0b88	2027-01-02 06:36:45.049571+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x0948fd794b300b0c3b4a94d6469cb6d3	\N	\N
10000000012	01a2d51d-6c47-7180-a10f-42fcd978d461	2027-01-02 06:36:44.999026+00	10000000012	747	INSERT	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "e23366284937f0cf9bae9bcbccbcc8d4", "value:org": "c753bbbf4f2ba7cbce4f576fe8d29fd7", "value:gone": "350abef382f76c2f7dd51bfc68236211", "value:name": "f1d21bd7544e6739d1f5c0879b8d2a9a", "value:seen": "ac37adafe6afb2b3594ba8aad90a2ddc", "value:word": "16e6973363c31a00fb1c5b396d926ed2", "column:seed": "6ba9f4f9c8b6b0ffb7362dba56d3a303", "column:tenant": "242390216700b85214df5f4751e09c24", "column:db_role": "f420d85f53fbb6b3590e44cbadf63c32", "column:db_user": "6b60f99c386970345ebdc91138cbc3d7", "column:record_id": "5648d6e3fd28bc765e3add9a9e1877bf"}, "version": 2, "commitments": {"value:email": "a4848c048ad25d1494c612c90e84da02697046d6b13614bacd7a04a4dd9a45de", "column:actor": "4d9ae5d18901e68b88eaa0903fa2c8dabe7b0db766b1ea72c77d907e2186f012"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d51d-6cec-7013-998d-5635a07180d9	2027-01-02 06:36:45.164561+00	20000000000	768	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xc955539179411ea4db013c143520d7db	\N	\N
20000000001	01a2d51d-6ced-7a9a-81de-94474a1f588d	2027-01-02 06:36:45.165478+00	20000000001	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x142111e723c012a95bffc0bdf54e9493	\N	\N
20000000002	01a2d51d-6cf2-72bc-af25-63cf34e15172	2027-01-02 06:36:45.170966+00	20000000002	770	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 10, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\xec22e9c862de5bb59ab674e80db64278	\N	\N
20000000003	01a2d51d-6cf8-7c26-a286-6a8d79067f8c	2027-01-02 06:36:45.176023+00	20000000003	771	DDL	ALTER TABLE	public.people	535abf4e-4066-4539-acfd-418f3dbff803	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\xd42703859c1e2329d175f2f43a46c829	\N	\N
20000000004	01a2d51d-6cfa-7f6a-b19d-bf3867fc2b30	2027-01-02 06:36:45.178565+00	20000000003	771	DDL	ALTER TABLE	public.people	535abf4e-4066-4539-acfd-418f3dbff803	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\\xae10386dadf01a88a703914b1acbfe12	\N	\N
20000000005	01a2d51d-6cfc-7822-9e20-9cc8c9057d8e	2027-01-02 06:36:45.180545+00	20000000005	773	UPDATE	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\xd5268c4769bc1d4496d927ade89e3c7f	\N	\N
20000000006	01a2d51d-6cfd-7c9f-b2eb-66185b8a81fb	2027-01-02 06:36:45.181233+00	20000000006	775	UPDATE	soft_delete	public.people	535abf4e-4066-4539-acfd-418f3dbff803	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe666c5f3efafd798c396e78a403a9754	\N	\N
20000000007	01a2d51d-6cfe-7c74-b8fc-7e5739f977a6	2027-01-02 06:36:45.182689+00	20000000007	777	UPDATE	\N	public.things	d056dafc-f5cc-4eec-97de-4457f278fbe3	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xafa3160e49dfdd8e0251c50995ab5b2a	\N	\N
20000000008	01a2d51d-6cff-732c-8a7d-05162aeb03ba	2027-01-02 06:36:45.183472+00	20000000008	779	DELETE	\N	public.things	d056dafc-f5cc-4eec-97de-4457f278fbe3	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\x61bcb58bb66414152e356710608ec418	\N	\N
20000000009	01a2d51d-6d00-7912-88dc-c2a85c55284e	2027-01-02 06:36:45.184706+00	20000000009	781	DELETE	\N	shop.sales	3935f6fd-0ad2-4821-927b-e2fcd10b9191	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x3459efa2ee74abbda27e5a0b325642b2	\N	\N
20000000010	01a2d51d-6d01-729c-900f-49f374630d23	2027-01-02 06:36:45.185003+00	20000000009	781	INSERT	\N	shop.sales	3935f6fd-0ad2-4821-927b-e2fcd10b9191	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x74c5e5f1c6180db357e10fe0ac4829f7	\N	\N
20000000011	01a2d51d-6d05-7467-bc27-a4106a177185	2027-01-02 06:36:45.189073+00	20000000011	783	UPDATE	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	7	5	\N	\N	\\x055e37b8a6dd701de273bf2e377a0bab	\N	\N
20000000012	01a2d51d-6d05-735d-8cb7-da2f567c498b	2027-01-02 06:36:45.189137+00	20000000011	783	INSERT	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	6	\N	\N	\N	\\x736e87cbab2921bb33a66620baa61dd4	\N	\N
20000000013	01a2d51d-6d0c-7ab3-8ab3-b805aa628a83	2027-01-02 06:36:45.196805+00	20000000013	785	ADMIN	enable	shop.carts	a286c434-4743-4a0e-841a-8b1a3288d7a4	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}}, "complete": true}	\\x9de9d0ad56858cdb7d22f1b7e8b003ce	\N	\N
20000000014	01a2d51d-6d0d-73e6-b0a0-9fb20d3a510c	2027-01-02 06:36:45.197432+00	20000000013	785	INSERT	\N	shop.carts	a286c434-4743-4a0e-841a-8b1a3288d7a4	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\xc83cdd8f828bface079706b634ef9f51	\N	\N
20000000015	01a2d51d-6d0e-7281-82fc-42066a2f556e	2027-01-02 06:36:45.198764+00	20000000015	787	DELETE	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x46af165b40df2ece259ee5aef586485e	\N	\N
20000000016	01a2d51d-6d0e-7d37-9f38-a6555e9af808	2027-01-02 06:36:45.198968+00	20000000015	787	DELETE	\N	shop.carts	a286c434-4743-4a0e-841a-8b1a3288d7a4	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\x3f07a67efb5f9b6e13f4d1d4a504ee1b	\N	\N
20000000017	01a2d51d-6d0f-7f6e-a7bd-675c511c25e4	2027-01-02 06:36:45.199741+00	20000000017	789	TRUNCATE	\N	public.notes	a3dcaa99-5f4d-47ae-8e1d-148908b8664e	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xa8cac33b149647c2d51b578ba7fe1818	\N	\N
20000000018	01a2d51d-6d0f-7cc2-9110-7be4493a764f	2027-01-02 06:36:45.199754+00	20000000017	789	TRUNCATE	\N	public.notes	a3dcaa99-5f4d-47ae-8e1d-148908b8664e	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xeedb95a779df9efe01a3d803d81246b9	\N	\N
20000000019	01a2d51d-6d11-77ff-a5ee-c0e0772d17b0	2027-01-02 06:36:45.201485+00	20000000019	791	SNAPSHOT	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x67551bfe6602b0758e14a59c7d2d02bc	\N	\N
20000000020	01a2d51d-6d11-7efa-aa29-56f0fae764a7	2027-01-02 06:36:45.201501+00	20000000019	791	SNAPSHOT	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7b778fe982c5aa82eed4407d3a3e5457	\N	\N
20000000021	01a2d51d-6d11-74ba-a75a-c052f3c1fa45	2027-01-02 06:36:45.201509+00	20000000019	791	SNAPSHOT	\N	public.people	535abf4e-4066-4539-acfd-418f3dbff803	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe883bdd4d966215aab2f7c876faf4cb5	\N	\N
20000000022	01a2d51d-6d11-7e57-80ac-b1192c3d89d8	2027-01-02 06:36:45.201948+00	20000000019	791	ADMIN	snapshot	public.people	535abf4e-4066-4539-acfd-418f3dbff803	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\xc13983c7b02d7de09088382b00c06f9f	\N	\N
20000000023	01a2d51d-6d82-7ed5-82d8-c60746700162	2027-01-02 06:36:45.314642+00	20000000023	798	UPDATE	\N	shop.sales	3935f6fd-0ad2-4821-927b-e2fcd10b9191	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x75a9436eb781a18ad0137a0c0bdb4b2a	\N	\N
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
warehouse	11	2027-01-02 06:36:44.974551+00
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
audit_spine/742ca062-76cb-49ba-b373-bf27125b4bf1
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-02 06:36:44.968964+00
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
0	5	2	6	\\x	\\x4b97a6c8d9e8c4cf955d803ec9b458919cd4cd035a364704c58de91352f7dd269459c91a219ebce932b8b4df061f7ba6f82e5386936a2c55f2cbcc8f0430cec5	2
5	1	7	7	\\x4b97a6c8d9e8c4cf955d803ec9b458919cd4cd035a364704c58de91352f7dd269459c91a219ebce932b8b4df061f7ba6f82e5386936a2c55f2cbcc8f0430cec5	\\xf12b55464cdc04d95e09313cddd25c1e7d70b916e216ea57f44539d1a4d64815	2
6	2	8	9	\\x4b97a6c8d9e8c4cf955d803ec9b458919cd4cd035a364704c58de91352f7dd260144259955d03eab921ed5e3f31b2196cbe92060464ca89201a11fa36e330ccb	\\x91f8aa7eccbe3301da971d55735c6f8267a46723d2c912d4c9f026f2fc310a0d	2
8	2	10	11	\\x6db8398ce6713d0a29a6bb5f767f88857d4b76b32d6171fcd6faad058721f94d	\\x59e2636a27e35befe0d23fd581fa8ece8f9c70c87421f4b3706a675d09831d17	2
10	2	10000000000	10000000001	\\x6db8398ce6713d0a29a6bb5f767f88857d4b76b32d6171fcd6faad058721f94d59e2636a27e35befe0d23fd581fa8ece8f9c70c87421f4b3706a675d09831d17	\\xc5749b8215e05cc40d31f03b7dc52e5b747965d5814d6bb677da8adb7006efdb	2
12	4	10000000002	10000000005	\\x6db8398ce6713d0a29a6bb5f767f88857d4b76b32d6171fcd6faad058721f94dcc36270421666c1f45258b5b3961c1da370b1a5ffbdce0a3768457eaaf07b3d1	\\xe92e3c2d30d57c9895bea98254b365343ddcda1c074261835f10daa613042077	2
16	4	10000000006	10000000009	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c7	\\x5e4380ec4dfbafe74b44e0b85447784d3875ce2e0b7ced38d2b09459f730dd18	2
20	2	10000000010	10000000011	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c75e4380ec4dfbafe74b44e0b85447784d3875ce2e0b7ced38d2b09459f730dd18	\\x4779582c2293047b08f560edf4241cce09f546ce3a7a8d679a0a2bd9419a4db0	2
22	1	10000000012	10000000012	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c75e4380ec4dfbafe74b44e0b85447784d3875ce2e0b7ced38d2b09459f730dd184779582c2293047b08f560edf4241cce09f546ce3a7a8d679a0a2bd9419a4db0	\\xa61bcef767551e85723e20d868846899e49cfb52f505acf702aac64150d0c134	2
23	1	10000000013	10000000013	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c75e4380ec4dfbafe74b44e0b85447784d3875ce2e0b7ced38d2b09459f730dd184779582c2293047b08f560edf4241cce09f546ce3a7a8d679a0a2bd9419a4db0a61bcef767551e85723e20d868846899e49cfb52f505acf702aac64150d0c134	\\x04b0a9e9712e2304fff4b04084707c3cb2b80515371e499cb3b242c9a59be5f1	2
24	1	10000000014	10000000014	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c79389d778e4b8205e129bac72f7c119e1dbcaa2b3fad57d7c541684fe7b685df0	\\x90ffb1793ad22de3d721f112010608a5151c0d5df0b19105c8719954ac9bd60c	2
25	2	10000000015	10000000016	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c79389d778e4b8205e129bac72f7c119e1dbcaa2b3fad57d7c541684fe7b685df090ffb1793ad22de3d721f112010608a5151c0d5df0b19105c8719954ac9bd60c	\\x3887aaa2573fdfa5ef1b091fe86b57aa30b4f9fefb1a8911644590024e06f733949376fff3522d28cb528bb6606bf643214959bda7252b44fea8825ce16d64fa	2
27	1	10000000017	10000000017	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c79389d778e4b8205e129bac72f7c119e1dbcaa2b3fad57d7c541684fe7b685df0a59ebdb22cb022a9a21f57429f980b58772926cca577ae2d25fcd2056eee42c4949376fff3522d28cb528bb6606bf643214959bda7252b44fea8825ce16d64fa	\\x7ae4fad9235c7a4512079dbe5fbb3dc83936d777c87969a809adc1dd35a706b4	2
28	1	10000000018	10000000018	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c79389d778e4b8205e129bac72f7c119e1dbcaa2b3fad57d7c541684fe7b685df04aac43b3a2c52cf9d7f25cf3f969d33a2afed134d6b8e32c826cb7ca23e1e3af	\\x9838f94888a26f772d2dd5c28902bd0b56745040893ba9ca78b4119800ff71a8	2
29	1	10000000019	10000000019	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c79389d778e4b8205e129bac72f7c119e1dbcaa2b3fad57d7c541684fe7b685df04aac43b3a2c52cf9d7f25cf3f969d33a2afed134d6b8e32c826cb7ca23e1e3af9838f94888a26f772d2dd5c28902bd0b56745040893ba9ca78b4119800ff71a8	\\x1b532a7385c093b80c1433436c72bcdfa18ee622c9dee2b0ab21e7683bd480a7	2
30	5	20000000000	20000000004	\\x757568ea0aced9496ba5f09c5fa55b996d88e5c1c8a4fac667ef1ab40cc336c79389d778e4b8205e129bac72f7c119e1dbcaa2b3fad57d7c541684fe7b685df04aac43b3a2c52cf9d7f25cf3f969d33a2afed134d6b8e32c826cb7ca23e1e3afcad5bf3625c2f3e9a2d075e62108ab5aaa292993a95eb667cb8c578e2d34e9d3	\\xe5e63b15ae34b9cf9ad0444ffef5f1e6f4fd6cf380153910c4c3b098ecfaf8b9eb5af79a44cf990e3b68b662ad27cbd1593c030b9ba4e20f704d06d854ac89dabe0d5ce2724db55c5c65657639ea78ec78cc76614ed13af915793e37ac280fae	2
35	1	20000000005	20000000005	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79aeb5af79a44cf990e3b68b662ad27cbd1593c030b9ba4e20f704d06d854ac89dabe0d5ce2724db55c5c65657639ea78ec78cc76614ed13af915793e37ac280fae	\\xae13e0dc0fc2d26d2f37d514e9e2dfc55b75ef09e569693c5cf621bfa7f3c11e	2
36	1	20000000006	20000000006	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79a5d800e109a59b7273eca8f7863cc5ce23eeb4f8a99906cce8fc11067da7a0091	\\x4bc4cc442ea8c6f671ccf47f25621131a42464e86814185af604b27099ce1cd5	2
37	1	20000000007	20000000007	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79a5d800e109a59b7273eca8f7863cc5ce23eeb4f8a99906cce8fc11067da7a00914bc4cc442ea8c6f671ccf47f25621131a42464e86814185af604b27099ce1cd5	\\x997dbb12d38c3ed2d2d231b029a359d3c286020033994d178aeedb8c09108890	2
38	1	20000000008	20000000008	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79a5d800e109a59b7273eca8f7863cc5ce23eeb4f8a99906cce8fc11067da7a0091f7fb15cf51cd6ba1c1affd0bbb2116f96c582dd027a7b86157e3f5a76cdad8ef	\\xa43388ca24eb65dc1c825e1098d3b4c93ae82d5fa95f53a46020b8fd88960719	2
39	2	20000000009	20000000010	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79a5d800e109a59b7273eca8f7863cc5ce23eeb4f8a99906cce8fc11067da7a0091f7fb15cf51cd6ba1c1affd0bbb2116f96c582dd027a7b86157e3f5a76cdad8efa43388ca24eb65dc1c825e1098d3b4c93ae82d5fa95f53a46020b8fd88960719	\\x35750bda191d454a7549ddb4b5448d31828b365cf73978862c23e65e27bbde4c67af17919b203fe4e24decbefb68d86f677d90f537ccaa556ba5ca9d9165542b	2
41	2	20000000011	20000000012	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79aad19cb84189fca15c6e83322aefc5302e247866ec0457afe0ce25a49209d1e6467af17919b203fe4e24decbefb68d86f677d90f537ccaa556ba5ca9d9165542b	\\x4b3fe05aa968a055f065bcd23d7b2adc345df65189420bd26990e55f77650bc8cf1da457c61b7c8d8c23a32507d9b3ac79fd992e01c26e028e5996232b81cdaa	2
43	2	20000000013	20000000014	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79aad19cb84189fca15c6e83322aefc5302e247866ec0457afe0ce25a49209d1e643d6022c9874fc3040d907197027bab88c207bb58c371f0214aeeb989e28f2c07cf1da457c61b7c8d8c23a32507d9b3ac79fd992e01c26e028e5996232b81cdaa	\\x8da976e27a728d82269404982dd874952cfc6d55de1e9a84d71a7506bbb4e3bd90fc055dbdca09457b3b13c3fed90adb6f462c3ef2b67ac4638590020464bd0c	2
45	2	20000000015	20000000016	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79aad19cb84189fca15c6e83322aefc5302e247866ec0457afe0ce25a49209d1e6474c55216abdff2890f9c1554dbfbc2004ba04f68e74246bdf4981279e0045d1390fc055dbdca09457b3b13c3fed90adb6f462c3ef2b67ac4638590020464bd0c	\\x6bb469ad1b83f283a53b26b9e1afc6c2901652096d8ef04ca2a1df047b6b64f4abf27f46d16cd71e1c619c1fc7c309232784d8cf127ccbdcd5bfbcfea36bb166	2
47	2	20000000017	20000000018	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79aad19cb84189fca15c6e83322aefc5302e247866ec0457afe0ce25a49209d1e6474c55216abdff2890f9c1554dbfbc2004ba04f68e74246bdf4981279e0045d13d137cdb318d13fa8ed947fd5536b8bd35b4867ea60ff75a1e8251f99a3e8d2a1abf27f46d16cd71e1c619c1fc7c309232784d8cf127ccbdcd5bfbcfea36bb166	\\x894120416b26903b8a10d9a326f84bffc2884a8a9e4bb0d7838a4cf8962d09a3f890d085ffd527c8fca931513fb1d145a4a43ea69e7bf8bb38f123dc6cf5329b	2
49	4	20000000019	20000000022	\\xbe4e98f44028c158558b41da915fb0c08866170a7ec0f2c518ee6bc4bd01d79a1bbe22f7a7f6ff998a959257ce0d6ed85494bb4488eda4c1c1810cb1e252b9f4f890d085ffd527c8fca931513fb1d145a4a43ea69e7bf8bb38f123dc6cf5329b	\\x27245358ec677a3323bd4b21d8b684327b3a1faa52a961d79944678b5119e8740588ef8b1c29788b594bfd8170df215f5a95f21721e969ac21489ad7b04e371ed61815b41912b9bf4d0695bc9a010ed178870ce1db8fc1d7645c4ac1513ac428	2
\.


--
-- Data for Name: spine_secret; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_secret (key) FROM stdin;
\\xb43aad8f9d9f4ddd90cb3f5b06b99934661721781b3247bc809d992e8369c1fe
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d51d-6c21-7386-b41f-04e90c87a076	2027-01-02 06:36:44.96158+00	7	\N	ADMIN	enable	public.users	535abf4e-4066-4539-acfd-418f3dbff803	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
10	01a2d51d-6c26-7780-91a4-7375d06e8e8c	2027-01-02 06:36:44.96659+00	10	\N	DDL	ALTER TABLE	public.users	535abf4e-4066-4539-acfd-418f3dbff803	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
11	01a2d51d-6c28-759d-833a-3d71173d291f	2027-01-02 06:36:44.968964+00	10	\N	DDL	ALTER TABLE	public.people	535abf4e-4066-4539-acfd-418f3dbff803	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"a3dcaa99-5f4d-47ae-8e1d-148908b8664e","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"535abf4e-4066-4539-acfd-418f3dbff803","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"d056dafc-f5cc-4eec-97de-4457f278fbe3","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"a3dcaa99-5f4d-47ae-8e1d-148908b8664e","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"535abf4e-4066-4539-acfd-418f3dbff803","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"d056dafc-f5cc-4eec-97de-4457f278fbe3","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"a3dcaa99-5f4d-47ae-8e1d-148908b8664e","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"535abf4e-4066-4539-acfd-418f3dbff803","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"d056dafc-f5cc-4eec-97de-4457f278fbe3","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"a286c434-4743-4a0e-841a-8b1a3288d7a4","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"3935f6fd-0ad2-4821-927b-e2fcd10b9191","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"3935f6fd-0ad2-4821-927b-e2fcd10b9191","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"a286c434-4743-4a0e-841a-8b1a3288d7a4","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"3935f6fd-0ad2-4821-927b-e2fcd10b9191","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"3935f6fd-0ad2-4821-927b-e2fcd10b9191","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"3935f6fd-0ad2-4821-927b-e2fcd10b9191","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"a286c434-4743-4a0e-841a-8b1a3288d7a4","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"3935f6fd-0ad2-4821-927b-e2fcd10b9191","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"3935f6fd-0ad2-4821-927b-e2fcd10b9191","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"3935f6fd-0ad2-4821-927b-e2fcd10b9191","options":{"redact":["password"]},"is_screened":true}');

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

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
10000000000	01a2d131-794a-793f-b524-cf516e2ec45b	2027-01-01 12:20:10.186509+00	10000000000	739	ADMIN	enable	public.things	4b356782-c041-45dc-bea9-f7fde58ab2d8	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\x14957a80d65b56a6f06ef0febed9f975	\N	\N
10000000001	01a2d131-794d-75ba-b24c-8ac1f7576176	2027-01-01 12:20:10.189211+00	10000000000	739	ADMIN	enable	public.notes	a235915e-753d-4054-83fe-2444bed0d770	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\x0907f5d8b453875adddc6b3892b0e71b	\N	\N
10000000002	01a2d131-794f-7388-b6f6-237b1152fc0a	2027-01-01 12:20:10.191876+00	10000000002	741	INSERT	\N	public.things	4b356782-c041-45dc-bea9-f7fde58ab2d8	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x303317aad101c3031c47e4834e71e8ea	\N	\N
10000000003	01a2d131-794f-7a45-b552-36642d9a4fd3	2027-01-01 12:20:10.19195+00	10000000002	741	INSERT	\N	public.things	4b356782-c041-45dc-bea9-f7fde58ab2d8	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\x329e4450f7b8099d546593b92540975f	\N	\N
10000000004	01a2d131-7950-7e0b-9c72-20024bc274bd	2027-01-01 12:20:10.192365+00	10000000002	741	INSERT	\N	public.notes	a235915e-753d-4054-83fe-2444bed0d770	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\xb33638919e5a26d40b20a9e3615526a1	\N	\N
10000000005	01a2d131-7950-76cf-8f65-26b9b887630b	2027-01-01 12:20:10.192388+00	10000000002	741	INSERT	\N	public.notes	a235915e-753d-4054-83fe-2444bed0d770	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x9ec957dca4e4e3fbc70b6c1a29034455	\N	\N
10000000006	01a2d131-7952-7b73-91c0-dd9e4d01dba5	2027-01-01 12:20:10.194479+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\x183c97c113136fd0ba0cffcb35c1f822	\N	\N
10000000007	01a2d131-7954-75bf-93c7-cdcc9f6bcd33	2027-01-01 12:20:10.196618+00	10000000006	743	ADMIN	enable	shop.sales	b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\xacdf26dac80a39bfb794ecab96c2eab1	\N	\N
10000000008	01a2d131-7957-7a3a-98e8-af37e5ebd35d	2027-01-01 12:20:10.199954+00	10000000006	743	DDL	CREATE TABLE	shop.sales	b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\x2a67a86d55631061c1d066c46002439b	\N	\N
10000000009	01a2d131-795b-7fbb-b726-ae5469bcf98a	2027-01-01 12:20:10.203482+00	10000000006	743	DDL	CREATE TABLE	shop.sales	b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\x88e4cba493a80df44e85a1141684d29b	\N	\N
10000000010	01a2d131-795e-70c6-a630-7946c516d5ae	2027-01-01 12:20:10.20617+00	10000000010	745	INSERT	\N	shop.sales	b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x50c2786c8ae2a3b46d495a6d512ccad7	\N	\N
10000000011	01a2d131-795e-784a-92fa-1c27fe2070d4	2027-01-01 12:20:10.206701+00	10000000010	745	INSERT	\N	shop.sales	b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xa70c4965e6877c06509e720c6fc011ae	\N	\N
10000000013	01a2d131-7961-7e79-ae12-a49c5d274b56	2027-01-01 12:20:10.209191+00	10000000013	749	UPDATE	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x62b691ac2758738ba6671c1edd9e662f	\N	\N
10000000014	01a2d131-7962-78ca-aa39-19244cc67bf7	2027-01-01 12:20:10.210012+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x4ff0e49fc749b10d02f74260a6712a60	\N	\N
10000000015	01a2d131-7964-7715-9616-45c75b83a40c	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	3	\N	\N	\N	\\xf732e287318f852d0642855e5fd6bcb2	\N	\N
10000000016	01a2d131-7964-7891-a395-740ccc92919e	2027-01-01 12:20:10.212908+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x5a16c47aa0543268828205d5f20e0ce5	\N	\N
10000000018	01a2d131-7969-765e-a5c3-871fd1991f9f	2027-01-01 12:20:10.217667+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x575360fa43ed3d7f3f12973ca9ce0ab0	\N	\N
10000000017	01a2d131-7965-7308-8361-4b32372060db	2027-01-01 12:20:10.213698+00	10000000017	755	UPDATE	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "046c0290a3aa3ac8236fcceb710392bf"}, "commitments": {"value:email": "165dd51d7d52484334e9ed792c28e7fda95352bcdcdf16046066f30422c4dbee"}}	\N
10000000019	01a2d131-796c-7931-9d81-704bab2a6f0d	2027-01-01 12:20:10.220137+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xfd93bdadc9cd8f9a949c0468c13dc2a7	\N	\N
10000000012	01a2d131-7960-7c9c-85fa-8b785ef2f083	2027-01-01 12:20:10.208242+00	10000000012	747	INSERT	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "85ca687704f0a9ff989ed88dafd057e6", "value:org": "0e3c08bb283df820dbb27c715cc4efde", "value:gone": "7597c01b32a8f2e04cd352038a849fca", "value:name": "e9273dab4ceb9447f4bfa6526601870c", "value:seen": "e6f852763fcd80cde99ddc37ebd7c81a", "value:word": "306415b00c1a761bb0bbdc7baa7ee241", "column:seed": "d61cac5f6729ba4c7330860531a1d3af"}, "commitments": {"value:email": "3a7f6faa6ac68a84d2ca5695894feda4329623001c375317065223e45d049ea2", "column:actor": "7941ca9034366ee356422cf1693b8f286aef340bc3beb094784d187cc1f9efef"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d131-7a35-7f53-a0c7-233028043e3a	2027-01-01 12:20:10.421565+00	20000000000	768	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x6ca37c11f7aa785beb82a73726d3189d	\N	\N
20000000001	01a2d131-7a36-701b-818b-6b64d36c120b	2027-01-01 12:20:10.422946+00	20000000001	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xcbe5e0e76b1993cebd8e681879caa202	\N	\N
20000000002	01a2d131-7a3f-700e-b759-ce510ebcde5c	2027-01-01 12:20:10.431971+00	20000000002	770	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 10, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\x52944303ffa6d9f2b6e117bdcad2b862	\N	\N
20000000003	01a2d131-7a44-7c6c-ac87-6d6725e02b58	2027-01-01 12:20:10.436956+00	20000000003	771	DDL	ALTER TABLE	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\x6e94a4ab9137f3ba0e0fb62d2de865be	\N	\N
20000000004	01a2d131-7a48-768a-9415-d165db68f4ff	2027-01-01 12:20:10.440163+00	20000000003	771	DDL	ALTER TABLE	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\\x3816d55ab89fb05bc9900af31c77c0e9	\N	\N
20000000005	01a2d131-7a4b-7ba6-8566-90ffb15d542a	2027-01-01 12:20:10.443252+00	20000000005	773	UPDATE	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\x08650241e8d75d8e5c4a70e4105b183d	\N	\N
20000000006	01a2d131-7a4c-7296-8d0d-de83671d7a24	2027-01-01 12:20:10.444061+00	20000000006	775	UPDATE	soft_delete	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x6e6126b8f9f7f2bfaa685ef4b36fc615	\N	\N
20000000007	01a2d131-7a4d-7f49-847a-444af230a49d	2027-01-01 12:20:10.445976+00	20000000007	777	UPDATE	\N	public.things	4b356782-c041-45dc-bea9-f7fde58ab2d8	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x5d2707cb8ca2d364188ca4ac94a69d47	\N	\N
20000000008	01a2d131-7a4e-7fc0-ab56-fc4528fff8ca	2027-01-01 12:20:10.446807+00	20000000008	779	DELETE	\N	public.things	4b356782-c041-45dc-bea9-f7fde58ab2d8	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\xd2e586f9a7d55506103340a74dcc9452	\N	\N
20000000009	01a2d131-7a50-77bc-b849-875a6629dfb6	2027-01-01 12:20:10.44844+00	20000000009	781	DELETE	\N	shop.sales	b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x873dfc907d9e3157aecc7b20a72abb13	\N	\N
20000000010	01a2d131-7a50-7341-be4d-bf8087fe3c4e	2027-01-01 12:20:10.448989+00	20000000009	781	INSERT	\N	shop.sales	b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xef4043d260b812ef94e07d61f2a87bed	\N	\N
20000000011	01a2d131-7a55-7604-8567-6bf01b997c71	2027-01-01 12:20:10.453607+00	20000000011	783	UPDATE	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	7	5	\N	\N	\\xeba9afd160fe3f440c6bdbdffd3749a0	\N	\N
20000000012	01a2d131-7a55-7667-b9d1-fbd645b206e9	2027-01-01 12:20:10.453697+00	20000000011	783	INSERT	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	6	\N	\N	\N	\\xb99b9549d23f0e871e825128f980d81c	\N	\N
20000000013	01a2d131-7a5e-772b-87a7-58448bfab99f	2027-01-01 12:20:10.462225+00	20000000013	785	ADMIN	enable	shop.carts	06950ce9-1141-4db6-b315-7eabd5944f3f	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}}, "complete": true}	\\x8f740fb10a4f4a609aba225559b98259	\N	\N
20000000014	01a2d131-7a5f-721d-9c68-4062dd28011d	2027-01-01 12:20:10.4631+00	20000000013	785	INSERT	\N	shop.carts	06950ce9-1141-4db6-b315-7eabd5944f3f	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x514fcf57fa5b6d759dfd0805443868a3	\N	\N
20000000015	01a2d131-7a60-7ce7-bfa7-c6ca2926e3cc	2027-01-01 12:20:10.464898+00	20000000015	787	DELETE	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x57a5b921587d9ac4f523987a0675a3d8	\N	\N
20000000016	01a2d131-7a61-72f7-b95d-195c184a3c15	2027-01-01 12:20:10.465264+00	20000000015	787	DELETE	\N	shop.carts	06950ce9-1141-4db6-b315-7eabd5944f3f	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\xc4f1790851a2929fb358ad33a26776be	\N	\N
20000000017	01a2d131-7a62-789e-9ac5-3ac5909e0aed	2027-01-01 12:20:10.466334+00	20000000017	789	TRUNCATE	\N	public.notes	a235915e-753d-4054-83fe-2444bed0d770	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x1b504d61fbc526a2f33063d500bcc092	\N	\N
20000000018	01a2d131-7a62-7ea6-b4f7-ff46364f20c5	2027-01-01 12:20:10.466352+00	20000000017	789	TRUNCATE	\N	public.notes	a235915e-753d-4054-83fe-2444bed0d770	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x9d279df3a8719cb7bce58641adca6f5f	\N	\N
20000000019	01a2d131-7a64-756e-9a98-004f2bc12215	2027-01-01 12:20:10.46874+00	20000000019	791	SNAPSHOT	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x6b00847ec36d74288df595ab132a6913	\N	\N
20000000020	01a2d131-7a64-767a-bdbb-729d024c174d	2027-01-01 12:20:10.468763+00	20000000019	791	SNAPSHOT	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xb882736ad6a6aacabb7f859418d7cdcc	\N	\N
20000000021	01a2d131-7a64-7635-940a-661232455a9e	2027-01-01 12:20:10.468774+00	20000000019	791	SNAPSHOT	\N	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x3c4300f6bf29873f3b74691e938264f9	\N	\N
20000000022	01a2d131-7a65-7b1c-975b-e8962e700315	2027-01-01 12:20:10.46957+00	20000000019	791	ADMIN	snapshot	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\xb5edb7ef478392245e27dd50d0738845	\N	\N
20000000023	01a2d131-7b09-75d9-ac9b-c1b53fced755	2027-01-01 12:20:10.63361+00	20000000023	798	UPDATE	\N	shop.sales	b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xfdc28f9fff8d7a30e2e3e1c0ff32ad69	\N	\N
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
warehouse	11	2027-01-01 12:20:10.179989+00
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
audit_spine/ce428b34-8a22-4c78-9713-91bbac0bd09c
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-01 12:20:10.170493+00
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
0	5	2	6	\\x	\\x14ec54440be95f8ecc495a7f452b3ddb451c0c488a717df8113877bc17ca36554c3766219568466a6a9f9c31614a9b3dfc92dbde54c0599eb913ac5ce2b11849
5	1	7	7	\\x14ec54440be95f8ecc495a7f452b3ddb451c0c488a717df8113877bc17ca36554c3766219568466a6a9f9c31614a9b3dfc92dbde54c0599eb913ac5ce2b11849	\\x5e7e5801eafbd62de977b0c8fad4909bf437c347a98e0f142fd7a732e922f490
6	2	8	9	\\x14ec54440be95f8ecc495a7f452b3ddb451c0c488a717df8113877bc17ca36556fdc698288aace0b24c2dced59fbff063ca68c4800e5dc9437913296d2a9f0ea	\\x64030d5798a58815c89a7f70913999e6e794a5c6be27e05e685b37418ee11e3d
8	2	10	11	\\x1f2add41ffa9027b8048ce2b179545b4ec112273f906b4aa3ace18c37e54271d	\\x35dbdbaf2deb114283ddd4382c8c4379f2afd7ea1dc4013b41df735881d221a0
10	2	10000000000	10000000001	\\x1f2add41ffa9027b8048ce2b179545b4ec112273f906b4aa3ace18c37e54271d35dbdbaf2deb114283ddd4382c8c4379f2afd7ea1dc4013b41df735881d221a0	\\x271ad5db6db2c31511107cb6aaf2f76c30a36a29638ade62a36811af8db02fd9
12	4	10000000002	10000000005	\\x1f2add41ffa9027b8048ce2b179545b4ec112273f906b4aa3ace18c37e54271d91d8f5ebb446295bd7f84727a6700a6ac24c3326edfd4cc4d97660e28e9506ab	\\xc10c32ab05d05ca1a816ecbedc9e9898bf22f513faf60e0ca2b61f095176a39b
16	4	10000000006	10000000009	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe	\\x79f5d7f40a79d7bd0d2236d235b1ac78c0c8cdbbb4cf65b9b153745b691ef7ba
20	2	10000000010	10000000011	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe79f5d7f40a79d7bd0d2236d235b1ac78c0c8cdbbb4cf65b9b153745b691ef7ba	\\xa44571141ec06256011cb68fa63f9263860bc367bbcbbd391ce0a7889159039b
22	1	10000000012	10000000012	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe79f5d7f40a79d7bd0d2236d235b1ac78c0c8cdbbb4cf65b9b153745b691ef7baa44571141ec06256011cb68fa63f9263860bc367bbcbbd391ce0a7889159039b	\\xfe77521e8fd6525cd57e6c5c7b16bdc70e2ae1e097f3c55010fccb6ed736e773
23	1	10000000013	10000000013	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe79f5d7f40a79d7bd0d2236d235b1ac78c0c8cdbbb4cf65b9b153745b691ef7baa44571141ec06256011cb68fa63f9263860bc367bbcbbd391ce0a7889159039bfe77521e8fd6525cd57e6c5c7b16bdc70e2ae1e097f3c55010fccb6ed736e773	\\x93948a07dc88a5976ee0b5416e68ccb72062041d24a7defb3b3174314ddfa2ed
24	1	10000000014	10000000014	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe535d632476e075d2d6ba1f3cd5f819f6a6ffd2020bfb21b77ab5ec871b114c44	\\x79c74c87b8b36c73f52d285647c245251bd7ecf2da0f19518c91d789770346f5
25	2	10000000015	10000000016	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe535d632476e075d2d6ba1f3cd5f819f6a6ffd2020bfb21b77ab5ec871b114c4479c74c87b8b36c73f52d285647c245251bd7ecf2da0f19518c91d789770346f5	\\xc3a201415c68fc0a35ff581baac5ab7fbee0add9cb191ba9752c5368a11e2ac09d63785dcf651ab8e257c5ce3435cb9e907c921c96d8af042ce9d1657a67956a
27	1	10000000017	10000000017	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe535d632476e075d2d6ba1f3cd5f819f6a6ffd2020bfb21b77ab5ec871b114c445a863f84369b02073512a0766129568ae30595e7b879ea8f7ad94dfa57cbe6719d63785dcf651ab8e257c5ce3435cb9e907c921c96d8af042ce9d1657a67956a	\\x2b5f8aaf1101a710f24945e39dd916d43188ec75d17d522796d46fec487e9c45
28	1	10000000018	10000000018	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe535d632476e075d2d6ba1f3cd5f819f6a6ffd2020bfb21b77ab5ec871b114c44b25042d7ecfbd3786e7a516c8ab3ac8e13befe785805ffa3d0ea16c386e90ab8	\\xbbf5eb3cb3bca83048c98a521366e0a9f7f6a91afce28e775d86249d9b121ff5
29	1	10000000019	10000000019	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe535d632476e075d2d6ba1f3cd5f819f6a6ffd2020bfb21b77ab5ec871b114c44b25042d7ecfbd3786e7a516c8ab3ac8e13befe785805ffa3d0ea16c386e90ab8bbf5eb3cb3bca83048c98a521366e0a9f7f6a91afce28e775d86249d9b121ff5	\\x5c1c594273e160344d9758bf1990d2565e21bf9a1e691f9e18d7fc3f1be0e985
30	5	20000000000	20000000004	\\x1c65997ffba451d6e9c3aa85f7bb2a8eccfb2676474add68d154734a200beafe535d632476e075d2d6ba1f3cd5f819f6a6ffd2020bfb21b77ab5ec871b114c44b25042d7ecfbd3786e7a516c8ab3ac8e13befe785805ffa3d0ea16c386e90ab867b30c4551725a4586d0fec27e572b0460e568fb2d5012b6d4ff4817a73b31c2	\\xec0c57f7dcdd7e2f78d07b2b8004ee9fd279da1eb1a09179baf19941a66c07709b5b1f989617013dbb2fd8d06ea845b9989bacab2bb74d5c88c8b8a324fb070681311ce53893b13bc5668f3a9527c0bd1bfaf5e1c1c4424f3cbb35bb2ef00b78
35	1	20000000005	20000000005	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c09b5b1f989617013dbb2fd8d06ea845b9989bacab2bb74d5c88c8b8a324fb070681311ce53893b13bc5668f3a9527c0bd1bfaf5e1c1c4424f3cbb35bb2ef00b78	\\x102aedd313c249e3282dc7cc81c2cf4b794723fab33611b5230908d3a053f664
36	1	20000000006	20000000006	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c0edf158f0389c71d2a20764a586d892fffa5178bb68972d69eb0c96af46fe866c	\\x3c4c0c438d00101333442eefc086cdd3b9d1ab6addbac194090d49f8c69f7622
37	1	20000000007	20000000007	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c0edf158f0389c71d2a20764a586d892fffa5178bb68972d69eb0c96af46fe866c3c4c0c438d00101333442eefc086cdd3b9d1ab6addbac194090d49f8c69f7622	\\xd78465cc27b44a1a5e1f473529977214586a2366162c7705c3b13b53af13af21
38	1	20000000008	20000000008	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c0edf158f0389c71d2a20764a586d892fffa5178bb68972d69eb0c96af46fe866c93a4de419013f6913f471c233ada58ad9bc638d554fe36a9f49e2ffb0a86e911	\\xed000b496b4d8d226cb8c8c59e50eb2c04c2e9e1760a8a9238e129a6723043c7
39	2	20000000009	20000000010	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c0edf158f0389c71d2a20764a586d892fffa5178bb68972d69eb0c96af46fe866c93a4de419013f6913f471c233ada58ad9bc638d554fe36a9f49e2ffb0a86e911ed000b496b4d8d226cb8c8c59e50eb2c04c2e9e1760a8a9238e129a6723043c7	\\x6d7c820d06144e3b6c5817ac6e61333428945f559905c5e8cf6cfb8f936ff2a135b6be2b26009fae7c4259b17a4942eb6c4dddcc9b0d66b1e42f2a7c5151348d
41	2	20000000011	20000000012	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c0710916344aaa9e0bf7dcc8f4850dbc59d122d84bc637a575e19402623858b9dd35b6be2b26009fae7c4259b17a4942eb6c4dddcc9b0d66b1e42f2a7c5151348d	\\xd4d2008e35dfc99bae4b30988ff72b666b370367e42db3975836861410a2e5f9e574d6170da058d74bcd5f872f9a71f6bd7ba42c7b14273de2d778b05ed7e6e2
43	2	20000000013	20000000014	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c0710916344aaa9e0bf7dcc8f4850dbc59d122d84bc637a575e19402623858b9ddc9a9cda1a60ee8b33179407b204f4a6b4b01edc6f8d5502974880766e54cdc97e574d6170da058d74bcd5f872f9a71f6bd7ba42c7b14273de2d778b05ed7e6e2	\\x57b86465ae1539ef318724aa4eafd57a842b310f1761db0445ab94c5641581e7388c2a28f9b23107607090973cb1a5bdc8eb2ec721f81f02f5a42e42e8001230
45	2	20000000015	20000000016	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c0710916344aaa9e0bf7dcc8f4850dbc59d122d84bc637a575e19402623858b9dd1df8e41d3c748705e34814cfbf03fc42df8333ba172f57c2bb796f0ab0320e62388c2a28f9b23107607090973cb1a5bdc8eb2ec721f81f02f5a42e42e8001230	\\x3c556f25a538a26d419d64117acaf705f2b198eea7a1d31628b5a0638fdfefd5d7812befd22c5ef8ce5fa6722217066ecb120989e367730213cd5accfb9e07fa
47	2	20000000017	20000000018	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c0710916344aaa9e0bf7dcc8f4850dbc59d122d84bc637a575e19402623858b9dd1df8e41d3c748705e34814cfbf03fc42df8333ba172f57c2bb796f0ab0320e624e32b12600110ad0c8a18bc371143af917c189bc075f829779289316c87e5afbd7812befd22c5ef8ce5fa6722217066ecb120989e367730213cd5accfb9e07fa	\\xd9d6d3cd5737d01c57c112230553b966b4a90f28154850264b3e041b03995791eda33424d796eff5c0a70db0b2cc4a85b952926feae367baa305775f850a09ec
49	4	20000000019	20000000022	\\xa3b11b972cbcbe7b737a5e838d4dbee69394b549ddda6b3ff7bd361a590164c0ff65245f4d0fa665f843bfa879f379c856aed76e97d3a701a2dd825110962dfceda33424d796eff5c0a70db0b2cc4a85b952926feae367baa305775f850a09ec	\\x3e612659491c743a898474b6abc3cf9350f484514a48f9510917bccca4fa16e1160a65bf7b071de5f420a806192604b403d71788b9857421738d170cb2174a9eb076736bcfcb8b80bfeaa186ffc7bf473b5730f2dd91550870c3ab2792315559
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d131-7931-7fff-a32b-7e2aba9cfd14	2027-01-01 12:20:10.161605+00	7	\N	ADMIN	enable	public.users	1970f795-a7e4-4158-8d37-4ce033420da1	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
10	01a2d131-7937-7463-8791-c8ea960bd95f	2027-01-01 12:20:10.167587+00	10	\N	DDL	ALTER TABLE	public.users	1970f795-a7e4-4158-8d37-4ce033420da1	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
11	01a2d131-793a-710a-abf9-5151ea094376	2027-01-01 12:20:10.170493+00	10	\N	DDL	ALTER TABLE	public.people	1970f795-a7e4-4158-8d37-4ce033420da1	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"a235915e-753d-4054-83fe-2444bed0d770"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"1970f795-a7e4-4158-8d37-4ce033420da1","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"4b356782-c041-45dc-bea9-f7fde58ab2d8"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"a235915e-753d-4054-83fe-2444bed0d770"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"1970f795-a7e4-4158-8d37-4ce033420da1","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"4b356782-c041-45dc-bea9-f7fde58ab2d8"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"a235915e-753d-4054-83fe-2444bed0d770"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"1970f795-a7e4-4158-8d37-4ce033420da1","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"4b356782-c041-45dc-bea9-f7fde58ab2d8"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"06950ce9-1141-4db6-b315-7eabd5944f3f"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"06950ce9-1141-4db6-b315-7eabd5944f3f"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"06950ce9-1141-4db6-b315-7eabd5944f3f"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"b1a69bef-1cb4-4ad8-bfdd-c3cc6c91533f","options":{"redact":["password"]}}');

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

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
10000000000	01a2d729-7b81-75cd-9092-1621f2d19c8f	2027-01-02 16:09:09.761979+00	10000000000	739	ADMIN	enable	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\x7ee528709476c034f31d257b1b1e233c	\N	\N
10000000001	01a2d729-7b84-71c8-a19f-42853fba1709	2027-01-02 16:09:09.764974+00	10000000000	739	ADMIN	enable	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\x7c80d6037b133f58749c7ac5a8053e08	\N	\N
10000000002	01a2d729-7b87-7aa5-8457-233e5a5d009c	2027-01-02 16:09:09.767365+00	10000000002	741	INSERT	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x56da2eebd5718b0049cb6ec793e62c23	\N	\N
10000000003	01a2d729-7b87-70ae-a786-da6bb2780301	2027-01-02 16:09:09.767425+00	10000000002	741	INSERT	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\x5e160451649dcbab8bf4399e28587679	\N	\N
10000000004	01a2d729-7b87-7099-ab23-d826d12a5ddb	2027-01-02 16:09:09.767705+00	10000000002	741	INSERT	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x78416ace43b22bcb6788d6cc6125e54b	\N	\N
10000000005	01a2d729-7b87-72c0-879e-c72b0a7b4909	2027-01-02 16:09:09.767718+00	10000000002	741	INSERT	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\xff63abf48ef297ce93e748f8cd07f93b	\N	\N
10000000006	01a2d729-7b89-772e-b582-ba0981da269d	2027-01-02 16:09:09.76983+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\x52f9e55b585264ee713f06c8ec0b7935	\N	\N
10000000007	01a2d729-7b8c-7bde-a49e-7ee2411f015c	2027-01-02 16:09:09.772373+00	10000000006	743	ADMIN	enable	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\x969075265ae1d7b09e6eb952bb96053c	\N	\N
10000000008	01a2d729-7b8f-7a35-95c5-e309ef004aa1	2027-01-02 16:09:09.775447+00	10000000006	743	DDL	CREATE TABLE	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	\N	\\x84da199bd1935d4cc4f373f6e679bfd8	\N	\N
10000000009	01a2d729-7b92-7a12-a397-47d835f12935	2027-01-02 16:09:09.778598+00	10000000006	743	DDL	CREATE TABLE	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	\N	\\x80d3516deb90e842f0d5fc16c073043a	\N	\N
10000000010	01a2d729-7b94-71d8-b87a-00fe91dee1c6	2027-01-02 16:09:09.780858+00	10000000010	745	INSERT	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xcc7c572fa2b53080d9775cc784857cbe	\N	\N
10000000011	01a2d729-7b95-7daa-b157-372f326ef01f	2027-01-02 16:09:09.781216+00	10000000010	745	INSERT	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x96f7233439789b77ed3d9323ac25b417	\N	\N
10000000013	01a2d729-7b97-7327-93b5-8a33f25bc39e	2027-01-02 16:09:09.783938+00	10000000013	749	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x9a91e13541e88aeced24d4cecedd3b36	\N	\N
10000000014	01a2d729-7b98-7fed-bf0d-024f2001da90	2027-01-02 16:09:09.784859+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x5b7271f157863fbe4eb7c08ce5ecc1c8	\N	\N
10000000015	01a2d729-7bb5-7d3e-b72c-3205dc9e35b6	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	1	\N	\N	\N	\\xedbd1990243f38cb84f3208127b86503	\N	\N
10000000016	01a2d729-7bb7-7122-bfbf-88d1cd17956a	2027-01-02 16:09:09.815288+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x28ee66e9cf29732568c92647c4910c7c	\N	\N
10000000018	01a2d729-7bbd-7b21-968f-2033dc5dc2f2	2027-01-02 16:09:09.821687+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x68c540983829c68463d632a33d2e1179	\N	\N
10000000017	01a2d729-7bb8-7447-b780-cf0710a549f5	2027-01-02 16:09:09.816948+00	10000000017	755	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "f4d221a81545d533268a7c19f1a0f70e", "column:tenant": "6bfd44e7abc0784ab24c84da395b9648", "column:db_role": "e142a26562a620f6c5af49030ec6769a", "column:db_user": "52cd8cf0a36a95119a3c523205ba52e2", "column:record_id": "b2e06865ecda78a5206c520ff7cc9204"}, "version": 2, "commitments": {"value:email": "0efe58fdf8faae6148f90e553b045a485b37646a114096c71670529885228e17"}}	\N
10000000019	01a2d729-7bc2-7c27-8762-384392532e3c	2027-01-02 16:09:09.826158+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x8e9edd60de1d4ead7d51c39e08facb97	\N	\N
10000000012	01a2d729-7b96-7e42-b469-fd2b96836bf1	2027-01-02 16:09:09.782762+00	10000000012	747	INSERT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "a7bca03604c587fe2c18fb85ece7f839", "value:org": "e1d9b2d8489fa3647a0eca7d852b3f90", "value:gone": "bb6c42d4850b2b0a4627db96454702a3", "value:name": "1ff5219db3cd5e085b5fcc0d4a997928", "value:seen": "6c4c063aaa1dc41f4bc4ada0ff8712f0", "value:word": "c53b7f2e878c66bf0508940770615f5f", "column:seed": "b4453064448b9dd7d1858aae9de39c08", "column:tenant": "ca3ad8fb2ff6c6c56e52d3d1b7fb8ee5", "column:db_role": "11f49314f00de62ba65e9827139ef6e4", "column:db_user": "cf171643a548b132baf44015aea198a2", "column:record_id": "4fd21e522c0de7de2e004ad91bb4656b"}, "version": 2, "commitments": {"value:email": "7c352b02c17d94f7b278c137b06263fd8b647c43effa5525ce7c73010f4fd36e", "column:actor": "843c9207b783ccf837032ac42ae16c96bc4a3df038284a120569902aa360ab6a"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d729-7c55-760d-b33b-36447a739ec4	2027-01-02 16:09:09.973249+00	20000000000	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xfb6a66a7cd513b197b5f89aaa161abba	\N	\N
20000000001	01a2d729-7c56-7ac0-9e47-92343e4cfc09	2027-01-02 16:09:09.974653+00	20000000001	770	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x92fab9dd511f49adf79110467eb9f618	\N	\N
20000000002	01a2d729-7c5f-7e42-b845-a118c72765ca	2027-01-02 16:09:09.983101+00	20000000002	771	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 12, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x7b6720474e853254418a92ca9af250b0	\N	\N
20000000003	01a2d729-7c66-75e9-b9d3-5e3c7a2fb470	2027-01-02 16:09:09.990133+00	20000000003	772	DDL	ALTER TABLE	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\x7dd053dc20f2410d37d44143ad90919b	\N	\N
20000000004	01a2d729-7c6b-7fa1-b5c7-c311d7c8e53d	2027-01-02 16:09:09.99513+00	20000000003	772	DDL	ALTER TABLE	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"added": {"age": null}, "after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}}	\\xdaf92ea9a5f079ae573026843412c9dd	\N	\N
20000000005	01a2d729-7c6e-7b80-a053-9ad073d9f94b	2027-01-02 16:09:09.998265+00	20000000005	774	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\xd48c22c4d98ddae7cd45d910bd385038	\N	\N
20000000006	01a2d729-7c6f-7b9c-b637-40152b58d9a5	2027-01-02 16:09:09.999149+00	20000000006	776	UPDATE	soft_delete	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xbaeae7f5656cb3c52c442d9a91884289	\N	\N
20000000007	01a2d729-7c70-7251-a1dd-180d726aa7a8	2027-01-02 16:09:10.00097+00	20000000007	778	UPDATE	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x6b02913ad0f5cb66ce99379535dfabf7	\N	\N
20000000008	01a2d729-7c71-776a-aefc-cf218e00ecdf	2027-01-02 16:09:10.001896+00	20000000008	780	DELETE	\N	public.things	dc2ca425-3a4e-865e-a5b7-f0d3e3c5ccf9	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\x83acbd219c7d376b6b6e9219c47788b3	\N	\N
20000000009	01a2d729-7c73-7f39-8110-ef1a7cd508fa	2027-01-02 16:09:10.003496+00	20000000009	782	DELETE	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xb53ef3764c8c122218e3d4a5268e53d5	\N	\N
20000000010	01a2d729-7c73-7a67-b83a-d33b1ee01ae8	2027-01-02 16:09:10.003942+00	20000000009	782	INSERT	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe91ee3ad89f76b88c70c57c74df10382	\N	\N
20000000011	01a2d729-7c79-732b-96a9-450b2c760f00	2027-01-02 16:09:10.009052+00	20000000011	784	DDL	CREATE TRIGGER	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE public.count_up, fires: origin"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\xeacc4e5d818d87a3ba42e7bbdb1764e7	\N	\N
20000000012	01a2d729-7c7a-7d60-89f0-87ade790807e	2027-01-02 16:09:10.010107+00	20000000011	784	UPDATE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	9	7	\N	\N	\\x5e897eb2ecf6e9980fee541c9cac4783	\N	\N
20000000013	01a2d729-7c7a-71d3-9e16-82a159897513	2027-01-02 16:09:10.01018+00	20000000011	784	INSERT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	8	\N	\N	\N	\\x95b70b9e03e3a2d551d8f0a05e4a8ad1	\N	\N
20000000014	01a2d729-7c7d-7dcf-95a7-db6671dee26c	2027-01-02 16:09:10.013923+00	20000000011	784	DDL	DROP FUNCTION	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE public.count_up, fires: origin"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	\N	\N	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	15	\N	\N	\N	\\xf0c434e226b051b00942739770de21c5	\N	\N
20000000015	01a2d729-7c86-730c-bcce-75892c3df73d	2027-01-02 16:09:10.022501+00	20000000015	786	ADMIN	enable	shop.carts	744d5259-aeae-8642-863a-90567a5a5988	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}, "references": [{"parent": "public.people", "columns": ["owner"], "parent_columns": ["id"]}]}, "complete": true}	\\xbcaaafaf45054b15299f1888453baa18	\N	\N
20000000016	01a2d729-7c87-7600-8c39-77f752a6d64e	2027-01-02 16:09:10.023525+00	20000000015	786	INSERT	\N	shop.carts	744d5259-aeae-8642-863a-90567a5a5988	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x5c868d3aa8624bc9cc9f33ca0598d0a7	\N	\N
20000000017	01a2d729-7c8a-7797-b894-1c51ce891cee	2027-01-02 16:09:10.026226+00	20000000017	788	DELETE	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x60662d52a336da01b51c5eea8e2e60df	\N	\N
20000000018	01a2d729-7c8a-720f-8cd1-b920ac25b9e4	2027-01-02 16:09:10.026501+00	20000000017	788	DELETE	\N	shop.carts	744d5259-aeae-8642-863a-90567a5a5988	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\x1d58866c40ea492b512d0e9cb1576408	\N	\N
20000000019	01a2d729-7c8b-7553-b76e-0459fa93b7cb	2027-01-02 16:09:10.027814+00	20000000019	790	TRUNCATE	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x41c76fc4fd98c7fcdf9eece0b279234e	\N	\N
20000000020	01a2d729-7c8b-71f6-83da-6339154fd870	2027-01-02 16:09:10.027832+00	20000000019	790	TRUNCATE	\N	public.notes	640d4d3d-1c91-81f9-b603-3b92ea7627d7	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x868d7da6b41fb14a0fffde55aeb2d9a0	\N	\N
20000000021	01a2d729-7c8e-73d7-b218-f4a577eab2a5	2027-01-02 16:09:10.030191+00	20000000021	792	SNAPSHOT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xc0b9b91465eb221d7d4cb5d1eeac53d0	\N	\N
20000000022	01a2d729-7c8e-74fd-8cd6-54756813cfd0	2027-01-02 16:09:10.030213+00	20000000021	792	SNAPSHOT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xb0bdb4584145dda4cddda4be1ea30f3e	\N	\N
20000000023	01a2d729-7c8e-77f9-bfe5-22a7ef40e087	2027-01-02 16:09:10.030222+00	20000000021	792	SNAPSHOT	\N	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x37f8b61ef9019d40d927c0bb63bdeb4f	\N	\N
20000000024	01a2d729-7c8e-7033-adc2-7bcccb3e8fa9	2027-01-02 16:09:10.030706+00	20000000021	792	ADMIN	snapshot	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\x26a854cc271a9fac4f5128ad4115d273	\N	\N
20000000025	01a2d729-7d33-705c-832b-2779591919b7	2027-01-02 16:09:10.195596+00	20000000025	800	UPDATE	\N	shop.sales	9c7ad6c2-7415-8dbb-aa7e-bc87116bcb84	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xea16364a2b82cc57daa2034762981c07	\N	\N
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
warehouse	13	2027-01-02 16:09:09.749859+00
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
10000000015	-8696320246029525205	old_log	a-1	-7642328534960539616
\.


--
-- Data for Name: spine_origin; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_origin (origin) FROM stdin;
audit_spine/a06ba0b2-3c96-4e81-8510-1b9cf9f76f88
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-02 16:09:09.740167+00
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
0	5	2	6	\\x	\\x6d67b952fbbacc7bc141fe5f6d1f0337eb2d57dd0a1e90d6e719b25469696545a37b2533776e5af14aedfd4391b8074211e62f2e1475af72b0fc79b156e7d4af	2
5	1	7	7	\\x6d67b952fbbacc7bc141fe5f6d1f0337eb2d57dd0a1e90d6e719b25469696545a37b2533776e5af14aedfd4391b8074211e62f2e1475af72b0fc79b156e7d4af	\\x563c7854c6a7cd26cd40c1f1404e14e782a893079dde6ab04e00fac287816e70	2
6	2	8	9	\\x6d67b952fbbacc7bc141fe5f6d1f0337eb2d57dd0a1e90d6e719b2546969654578cfea9a199d37c3b68267c69179e2261f0d3cae8490d2379d899d69cd784766	\\x421fa35146145f6c3ec10fc6df987dd968efb40854ec923069838ff9a150c329	2
8	4	10	13	\\x0b4481cafe90d27f63f88d83542064946d2790c727d173a19a01a4c59652abce	\\x14843adb9d354e1081d60f6cbca2f9fdbaeeb6beb527b1524d52d73eba5dc4cc	2
12	2	10000000000	10000000001	\\x0b4481cafe90d27f63f88d83542064946d2790c727d173a19a01a4c59652abce14843adb9d354e1081d60f6cbca2f9fdbaeeb6beb527b1524d52d73eba5dc4cc	\\x98955a56be501bdffb7eee6aa58a9c95646643cc404f9a42ab94ddb5ecac396b	2
14	4	10000000002	10000000005	\\x0b4481cafe90d27f63f88d83542064946d2790c727d173a19a01a4c59652abce14843adb9d354e1081d60f6cbca2f9fdbaeeb6beb527b1524d52d73eba5dc4cc98955a56be501bdffb7eee6aa58a9c95646643cc404f9a42ab94ddb5ecac396b	\\x285790914e21c27d8d15a7fb43319a3299a6a8b22e7e11ded8e19d1903b4845efa4a55c712fbb45f286c0e65c222753590faaf304d34b36b545792e71d4530ba	2
18	4	10000000006	10000000009	\\x04568ae00e9cd98d1b971f2dd42a3ad6ef32a714aa0e5c3868fd5ae3b907b182fa4a55c712fbb45f286c0e65c222753590faaf304d34b36b545792e71d4530ba	\\x64a2579e5a44098ff6c3be37982ed9e7eeb0462c77d00bf1aece35f0c42e81063ceea73c4d7bed613a9fcfb654e82b17c8b2ee97e871da0aac63ffb7ecc4ed92	2
22	2	10000000010	10000000011	\\x04568ae00e9cd98d1b971f2dd42a3ad6ef32a714aa0e5c3868fd5ae3b907b1821a7c5027cfecd2af504027f0c7e92f159c4c0c5b694f769f357c561c3fb3fc863ceea73c4d7bed613a9fcfb654e82b17c8b2ee97e871da0aac63ffb7ecc4ed92	\\x307785c68e95d74b8c059d456eb8a60565fbb5b6864a845a4160e873e7ccf45d	2
24	1	10000000012	10000000012	\\x04568ae00e9cd98d1b971f2dd42a3ad6ef32a714aa0e5c3868fd5ae3b907b182d773beed01f47cb35b4daedcc40f249ba9913966c941901f548e050b0719f998	\\xf96b50cfc254f3ef15cb560ab770a9a8afbecde16b2ba43f33bdcc7699ea1911	2
25	1	10000000013	10000000013	\\x04568ae00e9cd98d1b971f2dd42a3ad6ef32a714aa0e5c3868fd5ae3b907b182d773beed01f47cb35b4daedcc40f249ba9913966c941901f548e050b0719f998f96b50cfc254f3ef15cb560ab770a9a8afbecde16b2ba43f33bdcc7699ea1911	\\xa9043ee13876757b601211bc95746ba05ab23db9d3681f0d78f9f69b088e308f	2
26	1	10000000014	10000000014	\\x04568ae00e9cd98d1b971f2dd42a3ad6ef32a714aa0e5c3868fd5ae3b907b182d773beed01f47cb35b4daedcc40f249ba9913966c941901f548e050b0719f9989e6bf9c410155df5fd58b45ef11450d0e56bb9ce432d27eb53f407e229175367	\\x8d9e3dff0ff0594dd3d91086f6c4b2d6f849309e4fe40c554ea4d3de40ef6c5a	2
27	2	10000000015	10000000016	\\x04568ae00e9cd98d1b971f2dd42a3ad6ef32a714aa0e5c3868fd5ae3b907b182d773beed01f47cb35b4daedcc40f249ba9913966c941901f548e050b0719f9989e6bf9c410155df5fd58b45ef11450d0e56bb9ce432d27eb53f407e2291753678d9e3dff0ff0594dd3d91086f6c4b2d6f849309e4fe40c554ea4d3de40ef6c5a	\\xf929d1f769b616537fec60334d908019ec16e7877c5774e62169c62faa2100e3a9569268d259f27f4a5d819f446a44babc516875db1ffcfde27099ed3f8d0de0	2
29	1	10000000017	10000000017	\\x04568ae00e9cd98d1b971f2dd42a3ad6ef32a714aa0e5c3868fd5ae3b907b182d773beed01f47cb35b4daedcc40f249ba9913966c941901f548e050b0719f9989cff89cb9ba8b935ab6b65e00fd30d74c3703fa00413836381556b8f3a94f969a9569268d259f27f4a5d819f446a44babc516875db1ffcfde27099ed3f8d0de0	\\x0d5c1fedcb4f88457640aa16a814ede3cff9afb98dca89a59b3e99b5faef194c	2
30	1	10000000018	10000000018	\\x04568ae00e9cd98d1b971f2dd42a3ad6ef32a714aa0e5c3868fd5ae3b907b182d773beed01f47cb35b4daedcc40f249ba9913966c941901f548e050b0719f9989cff89cb9ba8b935ab6b65e00fd30d74c3703fa00413836381556b8f3a94f969ff986cf193d473633f66f899f56aea8cd480dd6ae780434ce2f0c0edc16bb310	\\x1547845b77851cde20d38779a282677ad7c8e07ce85b2c17b3f2f9b14ad8926a	2
31	1	10000000019	10000000019	\\x04568ae00e9cd98d1b971f2dd42a3ad6ef32a714aa0e5c3868fd5ae3b907b182d773beed01f47cb35b4daedcc40f249ba9913966c941901f548e050b0719f9989cff89cb9ba8b935ab6b65e00fd30d74c3703fa00413836381556b8f3a94f969ff986cf193d473633f66f899f56aea8cd480dd6ae780434ce2f0c0edc16bb3101547845b77851cde20d38779a282677ad7c8e07ce85b2c17b3f2f9b14ad8926a	\\xf513d8f40400b339f033139e137912432be73439c70f33d17fb9d06f0b271b23	2
32	5	20000000000	20000000004	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc	\\x3ed999c178050f1086a4077188444225592d54d16eb759c649742335c77b0571558b4943102c746c1315a2535cb147e7053daf4e9b7649720ccac23648a64ef3	2
37	1	20000000005	20000000005	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc3ed999c178050f1086a4077188444225592d54d16eb759c649742335c77b0571558b4943102c746c1315a2535cb147e7053daf4e9b7649720ccac23648a64ef3	\\xd6c9d24dfd964de01e3d0d6a3828d2483e3b0175dcba4502fa89d8276ef1589e	2
38	1	20000000006	20000000006	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc3ed999c178050f1086a4077188444225592d54d16eb759c649742335c77b0571920335534fc9025d29fec3ac1eeca8300c70c4f2de0aa279313d68acf55b4495	\\x2f5985627a7954bcf7bd99c46d1fea3f11fdf60ca7f93bf765bee8156e5e38ea	2
39	1	20000000007	20000000007	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc3ed999c178050f1086a4077188444225592d54d16eb759c649742335c77b0571920335534fc9025d29fec3ac1eeca8300c70c4f2de0aa279313d68acf55b44952f5985627a7954bcf7bd99c46d1fea3f11fdf60ca7f93bf765bee8156e5e38ea	\\xb9e795792709c39321db5169d85db469411f4fefbe486b46f401688bf86f9102	2
40	1	20000000008	20000000008	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc0cfc811979476b8899e89bd7ff13aa4dc15a42493c91346cbbd710f2a1958479	\\x762de15e4ff40ddf313f0430115d640b846d0cb9c0fe8d197e80d98c777c1487	2
41	2	20000000009	20000000010	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc0cfc811979476b8899e89bd7ff13aa4dc15a42493c91346cbbd710f2a1958479762de15e4ff40ddf313f0430115d640b846d0cb9c0fe8d197e80d98c777c1487	\\xdb343c0f888a444ba10be85f560f5fb1805bcadfc0d93d87f80feb9c3bb42936a8e5d6d50c8ba34c68f6300536382833c8622b16e8f1303b7438a301f2791682	2
43	4	20000000011	20000000014	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc0cfc811979476b8899e89bd7ff13aa4dc15a42493c91346cbbd710f2a1958479957d184020908b793d79333cc858a1ec85b6d5e0fbcf74bb85738d656ecb8959a8e5d6d50c8ba34c68f6300536382833c8622b16e8f1303b7438a301f2791682	\\x419adf6110143eaa100cf912ca2fcb13bc154c8f44038605de7b9606d45661d3f9a5774499dd9d317815df167b36c8e17bb64f42b22e73ae05f845653ab31cbcc67ed5c7a71e95a7eb4df454829eddb93402971482667e4be8e0c28060c6bea3	2
47	2	20000000015	20000000016	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc0cfc811979476b8899e89bd7ff13aa4dc15a42493c91346cbbd710f2a1958479c3e58d76a5930327332c8f9c118747277113987fe50190f78446ffe980022ec0f9a5774499dd9d317815df167b36c8e17bb64f42b22e73ae05f845653ab31cbcc67ed5c7a71e95a7eb4df454829eddb93402971482667e4be8e0c28060c6bea3	\\x235ca53396fcd5b3f1a6aa7feb1db521c1d9fae1d78bcb226bb093edcafa50c28d1faaa91d5dcd129f69dcbc00a961724dc47b490fc960b74a735a77a66a6a6d	2
49	2	20000000017	20000000018	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc27c64240192b1b5c7f8c2ade9155557c0d6b8412954833c40e571164f2a8507d8d1faaa91d5dcd129f69dcbc00a961724dc47b490fc960b74a735a77a66a6a6d	\\x10bd18c135a2405f4d2de4e67ebf2cbf6198865cf1a7327e7490fd6b97b0357ee92b0e0e45f4bc62393eafb1880affbb3dab8873b8345ab034fcc877f1d4840f	2
51	2	20000000019	20000000020	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc27c64240192b1b5c7f8c2ade9155557c0d6b8412954833c40e571164f2a8507d7f8dfcc36261d7ef05d7709da747b6414504f1bed7d95a569764e098c46c9f33e92b0e0e45f4bc62393eafb1880affbb3dab8873b8345ab034fcc877f1d4840f	\\x83e5425b15178d7f88448d144674502a92712437ece0d45b8b6ae7fe7576cb45e5bbc51676419501985b7a4096b40f5b54c1e6c530dee383980b43caa4fc89a7	2
53	4	20000000021	20000000024	\\x6aa03c068a99ec2d866c56284ea671e17971808b92edd8c3c72b3018ae6dc5bc27c64240192b1b5c7f8c2ade9155557c0d6b8412954833c40e571164f2a8507da225a80751a3f589282d2e27ae6852b8950913c702c97b742ea1a8b4f1dfe71fe5bbc51676419501985b7a4096b40f5b54c1e6c530dee383980b43caa4fc89a7	\\xfff7de653e868948a14ed1c1e1bbdda02ff3b1672f25d68cb8071aa9ccbff3b37e55a2e906b89d7a1d61170aed5b20c13f5b10a3b33a4393bbfaf2eacf1c0e217c719714e1146e202e8d602dd67564d8972f445c22e13266cce92a61e480dfe1	2
\.


--
-- Data for Name: spine_secret; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_secret (key, id) FROM stdin;
\\x58cfbb9d1ac94613a779afdb31bac59fc74b7e534d55422dbf39b321ce0ddfa2	3d49b807-bc37-47b1-8ab4-c08abd718d7e
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d729-7b60-769f-a0c1-038a98f749fc	2027-01-02 16:09:09.728833+00	7	\N	ADMIN	enable	public.users	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
12	01a2d729-7b68-7f48-a58a-18e848087874	2027-01-02 16:09:09.736969+00	10	\N	DDL	ALTER TABLE	public.users	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
13	01a2d729-7b6c-7bab-b200-74b0998285a1	2027-01-02 16:09:09.740167+00	10	\N	DDL	ALTER TABLE	public.people	4b370d18-5e52-88e1-8118-9e250943d44d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

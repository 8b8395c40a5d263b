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
10000000000	01a2d5d3-a7a4-7757-83cd-776e364d0966	2027-01-02 09:55:47.74858+00	10000000000	739	ADMIN	enable	public.things	cabe1f09-7177-4b97-a7d8-1973a867dbdd	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\xd1932471a233c1f07b45a4ce048308ab	\N	\N
10000000001	01a2d5d3-a7a7-7aa2-8d4e-cb7e7bb29854	2027-01-02 09:55:47.751905+00	10000000000	739	ADMIN	enable	public.notes	abbabf6b-7191-461e-bb40-2deb53c84ab9	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\xb2f7cef9d38f2a0d9befb7a5b778564c	\N	\N
10000000002	01a2d5d3-a7ab-7dde-bd8f-a52bd7f8913d	2027-01-02 09:55:47.755214+00	10000000002	741	INSERT	\N	public.things	cabe1f09-7177-4b97-a7d8-1973a867dbdd	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7eb8f8fd9d74223cd2062650fdbeb155	\N	\N
10000000003	01a2d5d3-a7ab-73c5-84a6-7488dd6f7368	2027-01-02 09:55:47.755279+00	10000000002	741	INSERT	\N	public.things	cabe1f09-7177-4b97-a7d8-1973a867dbdd	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\xcd8cd4f86422bd7aa07aaaa89bdfc24c	\N	\N
10000000004	01a2d5d3-a7ab-7f83-b535-f4aa6b749935	2027-01-02 09:55:47.755593+00	10000000002	741	INSERT	\N	public.notes	abbabf6b-7191-461e-bb40-2deb53c84ab9	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\xa3087ae54d39ad9d0598ee0a47d8982d	\N	\N
10000000005	01a2d5d3-a7ab-7cbe-8bf0-815a43b1b75e	2027-01-02 09:55:47.755612+00	10000000002	741	INSERT	\N	public.notes	abbabf6b-7191-461e-bb40-2deb53c84ab9	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\xf943dd64b982ba206e2cb809039c5e3d	\N	\N
10000000006	01a2d5d3-a7ad-7ea6-adf7-dca01ef1a2f4	2027-01-02 09:55:47.757866+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\xb96217fa645af89b161a1e0de2204287	\N	\N
10000000007	01a2d5d3-a7b0-7320-b4ef-ee98bc333c56	2027-01-02 09:55:47.760758+00	10000000006	743	ADMIN	enable	shop.sales	cc748803-434e-42e3-b3fd-f2da2e849105	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\x13a6f6ee5797a5fd6c870641c04d488d	\N	\N
10000000008	01a2d5d3-a7b4-705e-9d47-4744869300b9	2027-01-02 09:55:47.76459+00	10000000006	743	DDL	CREATE TABLE	shop.sales	cc748803-434e-42e3-b3fd-f2da2e849105	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	\N	\\x22b28df4d8dc85ae8351d6fdc9e95d94	\N	\N
10000000009	01a2d5d3-a7b8-7e17-a74f-bb71bfaf0eb6	2027-01-02 09:55:47.768505+00	10000000006	743	DDL	CREATE TABLE	shop.sales	cc748803-434e-42e3-b3fd-f2da2e849105	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	\N	\\x13effc2e8f7f6d2ff81dfd2faa43a7a8	\N	\N
10000000010	01a2d5d3-a7bb-7a6d-997e-45cc969da4de	2027-01-02 09:55:47.771351+00	10000000010	745	INSERT	\N	shop.sales	cc748803-434e-42e3-b3fd-f2da2e849105	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x15094f4c90cbe3db389c902dd8324ce9	\N	\N
10000000011	01a2d5d3-a7bb-720a-9b09-2433fdd8bc6a	2027-01-02 09:55:47.771725+00	10000000010	745	INSERT	\N	shop.sales	cc748803-434e-42e3-b3fd-f2da2e849105	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x127f33a28df78841894953cb8494686e	\N	\N
10000000013	01a2d5d3-a7be-7649-a977-781209e61c9d	2027-01-02 09:55:47.774706+00	10000000013	749	UPDATE	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\xe0504b299a52ca540938158b74405b0b	\N	\N
10000000014	01a2d5d3-a7bf-783b-b7e3-973dc2760ff3	2027-01-02 09:55:47.775647+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xdcff1e12d6d0e66b5b1329231f13eaab	\N	\N
10000000015	01a2d5d3-a7f1-71f7-84f8-72441675f24f	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	3	\N	\N	\N	\\x4007b48b2a391b12b66c878e2d4ca168	\N	\N
10000000016	01a2d5d3-a7f4-793a-b902-7bbd429e5bee	2027-01-02 09:55:47.828384+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x9c344484bd1b3e715cdf9f5124e6dc40	\N	\N
10000000018	01a2d5d3-a7fa-7d61-ab50-127b22573700	2027-01-02 09:55:47.83489+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x1ec6270f89fb913143952caee1a0c390	\N	\N
10000000017	01a2d5d3-a7f6-7bad-9b00-5476f2937922	2027-01-02 09:55:47.830008+00	10000000017	755	UPDATE	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "21ef3e6dd6a6279e356f9eb0a5b0b222", "column:tenant": "aa636cc616900076f9ea46b194cf5b36", "column:db_role": "14734b475c023fdd085996edc4f1cf19", "column:db_user": "8f1442f7862a6b3c0ec02ceb138bc9c1", "column:record_id": "db08e6dffa79fbb3a9a8027a75f9fd86"}, "version": 2, "commitments": {"value:email": "5c276a525ce38d76a60436c6059770ab75d30d40008b0ddd56782e3dbb2e402c"}}	\N
10000000019	01a2d5d3-a7ff-717f-b00e-f2efffc2218e	2027-01-02 09:55:47.839386+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x380ed1945403eaffe225060dc9d4c4df	\N	\N
10000000012	01a2d5d3-a7bd-70ca-a14c-dc295e8156e0	2027-01-02 09:55:47.773635+00	10000000012	747	INSERT	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "26d970b27529ccaddee2ffc60ce9d45e", "value:org": "5a0ed280a8638cb890ad4594a01633d5", "value:gone": "60e15c0a527da236b6e3907155c0659c", "value:name": "7cd0dcadc2f43b292cb3a771829e2471", "value:seen": "14ed8d60aed23f42ae5038a42003e8af", "value:word": "cdb8d3dc61d2731f6bf351be90aba6f2", "column:seed": "f5464770630be67476fe6cdd6211b272", "column:tenant": "b99553083abfbf63ca55fcbff88663fb", "column:db_role": "0f3469a046f15ac06e605a29472b812a", "column:db_user": "4d2ea59eec0ac97516acc4a331a4d1f3", "column:record_id": "54f4d71255ff58534ab28bd57ea0d5d9"}, "version": 2, "commitments": {"value:email": "eecfcc2a2da82d1f9c125b2741314e6f4b8101fcb75a9711ad0658e1836310f7", "column:actor": "958243e1db13768ca6f627dc884defc0595f179923047faf765242a84cf8e70f"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d5d3-a919-70ae-a772-dd7728ecd453	2027-01-02 09:55:48.121087+00	20000000000	768	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x72427a38cc44bd5727abf54a198d6f67	\N	\N
20000000001	01a2d5d3-a91c-7a55-b5d4-4d4c905ff195	2027-01-02 09:55:48.124353+00	20000000001	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x0b01013b1152c59fe8a25e786e6f5613	\N	\N
20000000002	01a2d5d3-a931-78d0-8677-3232ff9cdd6b	2027-01-02 09:55:48.145081+00	20000000002	770	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 12, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x558bdf8b775090bf4a05d86755aaff0c	\N	\N
20000000003	01a2d5d3-a945-70f8-b407-31e2029b23db	2027-01-02 09:55:48.165091+00	20000000003	771	DDL	ALTER TABLE	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\xd93f9dc643b94ff0be3752a8e7438ec2	\N	\N
20000000004	01a2d5d3-a94a-7d94-a81d-e01fcd0204f2	2027-01-02 09:55:48.170043+00	20000000003	771	DDL	ALTER TABLE	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}}	\\x5fe8ff1cee8d96d16eb5ee715f73c63b	\N	\N
20000000005	01a2d5d3-a94d-7487-8864-eeb1b19b02f0	2027-01-02 09:55:48.173835+00	20000000005	773	UPDATE	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\x4c9eb97e6a0cede6ae82a19a46818f92	\N	\N
20000000006	01a2d5d3-a94f-793c-a5a2-94fe7dc5c423	2027-01-02 09:55:48.175571+00	20000000006	775	UPDATE	soft_delete	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xcda847269d328d07c0ca4ca62b86d66e	\N	\N
20000000007	01a2d5d3-a953-7517-afe0-dfc349c659bc	2027-01-02 09:55:48.179598+00	20000000007	777	UPDATE	\N	public.things	cabe1f09-7177-4b97-a7d8-1973a867dbdd	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x085f9808d6be178b00560201ab379e20	\N	\N
20000000008	01a2d5d3-a954-7a07-96be-c2034da0d786	2027-01-02 09:55:48.180995+00	20000000008	779	DELETE	\N	public.things	cabe1f09-7177-4b97-a7d8-1973a867dbdd	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\x68b6f0105f12d902587d5b25f91a833f	\N	\N
20000000009	01a2d5d3-a956-752c-8ab9-274dcce607d5	2027-01-02 09:55:48.182733+00	20000000009	781	DELETE	\N	shop.sales	cc748803-434e-42e3-b3fd-f2da2e849105	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xe43f5f6a42d4b332db0e17e7e0c0cd3c	\N	\N
20000000010	01a2d5d3-a957-7737-b5fb-edf0013f678e	2027-01-02 09:55:48.183099+00	20000000009	781	INSERT	\N	shop.sales	cc748803-434e-42e3-b3fd-f2da2e849105	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x60b36169240755c308670a2960c74717	\N	\N
20000000011	01a2d5d3-a95f-7aa2-861c-bbcec9e31299	2027-01-02 09:55:48.191347+00	20000000011	783	DDL	CREATE TRIGGER	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE public.count_up, fires: origin"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\xbe563193fca87210e546bb13093d63f6	\N	\N
20000000012	01a2d5d3-a960-70a8-8d9a-0ef8c9add780	2027-01-02 09:55:48.192558+00	20000000011	783	UPDATE	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	9	7	\N	\N	\\x03b7c0158e9f3589c6061dcf6d8e6c7d	\N	\N
20000000013	01a2d5d3-a960-7b1c-9a20-80bab7379195	2027-01-02 09:55:48.192638+00	20000000011	783	INSERT	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	8	\N	\N	\N	\\x139d75bf0661321aec877eb9b8073f93	\N	\N
20000000014	01a2d5d3-a964-78cc-b92d-b84722b48d76	2027-01-02 09:55:48.196809+00	20000000011	783	DDL	DROP FUNCTION	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE public.count_up, fires: origin"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	\N	\N	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	15	\N	\N	\N	\\x3c2ac881c608cd8330f7d04d070a530c	\N	\N
20000000015	01a2d5d3-a96d-7f5f-8811-2710aedb1e01	2027-01-02 09:55:48.205732+00	20000000015	785	ADMIN	enable	shop.carts	39219c5f-207b-453f-becd-bef987916fe3	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}, "references": [{"parent": "public.people", "columns": ["owner"], "parent_columns": ["id"]}]}, "complete": true}	\\x604b7af5c60f2eedb7407f2679061e24	\N	\N
20000000016	01a2d5d3-a96f-7fec-9921-2f72bed57714	2027-01-02 09:55:48.207164+00	20000000015	785	INSERT	\N	shop.carts	39219c5f-207b-453f-becd-bef987916fe3	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x034cc3746d7c9257af9a4a3be28e2263	\N	\N
20000000017	01a2d5d3-a976-7efb-8239-24847bf5a802	2027-01-02 09:55:48.214841+00	20000000017	787	DELETE	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x07693bbd4fab803ab5d048c4fb9781ea	\N	\N
20000000018	01a2d5d3-a977-7d33-86f1-bd23f8beab44	2027-01-02 09:55:48.215156+00	20000000017	787	DELETE	\N	shop.carts	39219c5f-207b-453f-becd-bef987916fe3	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\xd73f0eba5f6b03bfd5a6689a233a9506	\N	\N
20000000019	01a2d5d3-a97a-7590-b425-17750b387ac2	2027-01-02 09:55:48.218462+00	20000000019	789	TRUNCATE	\N	public.notes	abbabf6b-7191-461e-bb40-2deb53c84ab9	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x65b06be04f06cbe37dc980b94d6ce9de	\N	\N
20000000020	01a2d5d3-a97a-7307-8d38-b71e7ba8b7d2	2027-01-02 09:55:48.218482+00	20000000019	789	TRUNCATE	\N	public.notes	abbabf6b-7191-461e-bb40-2deb53c84ab9	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x065a1f383307c9a0bd4bbc8f3de59204	\N	\N
20000000021	01a2d5d3-a982-7f64-b68e-5de80a3b8a61	2027-01-02 09:55:48.22601+00	20000000021	791	SNAPSHOT	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x68fb44509b1ee37d7b88161dab7a8ed4	\N	\N
20000000022	01a2d5d3-a982-7208-8e2c-bf1d79e6d97f	2027-01-02 09:55:48.226039+00	20000000021	791	SNAPSHOT	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xdfd0b6830b5b24abd2e8a2ef681a0007	\N	\N
20000000023	01a2d5d3-a982-7028-9a91-217e31544b64	2027-01-02 09:55:48.226049+00	20000000021	791	SNAPSHOT	\N	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x12268687540dec4d09756682227ed794	\N	\N
20000000024	01a2d5d3-a982-7b06-b984-3368fdadc0d8	2027-01-02 09:55:48.226596+00	20000000021	791	ADMIN	snapshot	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\xd250e391bfef4d70cd0520818759219c	\N	\N
20000000025	01a2d5d3-aac2-7e90-9b52-9228cabf501c	2027-01-02 09:55:48.546641+00	20000000025	798	UPDATE	\N	shop.sales	cc748803-434e-42e3-b3fd-f2da2e849105	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xcde5a7e47fb239f558efba4c506e8d48	\N	\N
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
warehouse	13	2027-01-02 09:55:47.734397+00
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

COPY audit.spine_imported (seq, fingerprint, source, source_id) FROM stdin;
10000000015	0	old_log	
10000000015	3985254397661519787	old_log	a-1
\.


--
-- Data for Name: spine_origin; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_origin (origin) FROM stdin;
audit_spine/e9e9291a-0da3-488d-9b56-b8a5c4f4432c
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-02 09:55:47.724403+00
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
0	5	2	6	\\x	\\xc2433cd84cae2e3319c98c300658e324f0f42550628a092e9cd7fdffba200f4ed2e5c63636703ea665bca5dc18ce21a665c852da5d2d2d1b89431de8e727a44c	2
5	1	7	7	\\xc2433cd84cae2e3319c98c300658e324f0f42550628a092e9cd7fdffba200f4ed2e5c63636703ea665bca5dc18ce21a665c852da5d2d2d1b89431de8e727a44c	\\x27380582a7363cd60f47cf251c77d37852847c2fd4cae4c5078c8e2e5ae1efec	2
6	2	8	9	\\xc2433cd84cae2e3319c98c300658e324f0f42550628a092e9cd7fdffba200f4edf4b20ddd90741514a51ac31121c75b85f5983fb54a81472d7b62cf9aa42da7c	\\xb3986b26089a46a5e66dfb37f17b8fa602f5425eefaeb45b0e58f3746e32492c	2
8	4	10	13	\\x495593b99bdb56e900119492739327eaf075e9a62216d2193d496d34b26fde00	\\x845cf47ef1fcfe99cfb58553c2dba5902ec2eba0d6871b6013d6a602000f2506	2
12	2	10000000000	10000000001	\\x495593b99bdb56e900119492739327eaf075e9a62216d2193d496d34b26fde00845cf47ef1fcfe99cfb58553c2dba5902ec2eba0d6871b6013d6a602000f2506	\\x29cb8941586cb1b079d55630bed6411736c0e745f60dbfa174dee84e545e4ba0	2
14	4	10000000002	10000000005	\\x495593b99bdb56e900119492739327eaf075e9a62216d2193d496d34b26fde00845cf47ef1fcfe99cfb58553c2dba5902ec2eba0d6871b6013d6a602000f250629cb8941586cb1b079d55630bed6411736c0e745f60dbfa174dee84e545e4ba0	\\x44b5ec0a363a594cf6f1ecc9aae1d6fd8ba835f7e08c6fdf6e3058761855c1b4de5ab0ae33ab42c66073537e77813edbb1a0d273b3de0ac43c03c183de09ff70	2
18	4	10000000006	10000000009	\\xe9ab2e7a225cfa3434563541ee817d4adfc9b6a6dfb5d752070619ccf7ca2d0cde5ab0ae33ab42c66073537e77813edbb1a0d273b3de0ac43c03c183de09ff70	\\x7865d972d9c896e527721c276a8d6a78e24c9e05ab061c9ff7642b62ef196a3b07a271a9344df68fc023274e825b416dc1539b33db8dfba176569fc7c51029c0	2
22	2	10000000010	10000000011	\\xe9ab2e7a225cfa3434563541ee817d4adfc9b6a6dfb5d752070619ccf7ca2d0c71941516805b8cb9d8a363fd774174b60280d7fb4ef0aa676642cfe56a8a173107a271a9344df68fc023274e825b416dc1539b33db8dfba176569fc7c51029c0	\\x4a096d724bf547df63a41fbd48025ee07674cc838ebd17acbf4658d4c0facd38	2
24	1	10000000012	10000000012	\\xe9ab2e7a225cfa3434563541ee817d4adfc9b6a6dfb5d752070619ccf7ca2d0c80c80cdee8420ea163bc76acda56ca897fd8feda840482d94a9e455561e14713	\\x337d8754fe920e7aaed06012c40e202b2a2368775caa69765245b842cf5090d3	2
25	1	10000000013	10000000013	\\xe9ab2e7a225cfa3434563541ee817d4adfc9b6a6dfb5d752070619ccf7ca2d0c80c80cdee8420ea163bc76acda56ca897fd8feda840482d94a9e455561e14713337d8754fe920e7aaed06012c40e202b2a2368775caa69765245b842cf5090d3	\\x49845be40f7da154db0f040773fb7536b7fd122816cbd5ac27fcaaff100fdcbc	2
26	1	10000000014	10000000014	\\xe9ab2e7a225cfa3434563541ee817d4adfc9b6a6dfb5d752070619ccf7ca2d0c80c80cdee8420ea163bc76acda56ca897fd8feda840482d94a9e455561e1471352ed933c1a750606fe2e75424fd98c01c97c403d04571200b6efbfbb7f842a1a	\\xee2d0dc04a747e82cbfd45d1226586cc08821c1b9743804c15aecbbaa2621e14	2
27	2	10000000015	10000000016	\\xe9ab2e7a225cfa3434563541ee817d4adfc9b6a6dfb5d752070619ccf7ca2d0c80c80cdee8420ea163bc76acda56ca897fd8feda840482d94a9e455561e1471352ed933c1a750606fe2e75424fd98c01c97c403d04571200b6efbfbb7f842a1aee2d0dc04a747e82cbfd45d1226586cc08821c1b9743804c15aecbbaa2621e14	\\x1489e6486d4a5bd64da6991042b22b11d78fe2730423952b1ddf1ef008e993a6a989e2ae53ad12b583764826dacabacda077ec93320e0c461fa0ff07a39d6265	2
29	1	10000000017	10000000017	\\xe9ab2e7a225cfa3434563541ee817d4adfc9b6a6dfb5d752070619ccf7ca2d0c80c80cdee8420ea163bc76acda56ca897fd8feda840482d94a9e455561e14713ad04d4bdcfc3649f171475df609d5bc5353ae74adcfd38c1ff78de9b6dedeaa5a989e2ae53ad12b583764826dacabacda077ec93320e0c461fa0ff07a39d6265	\\x8ed61116d2542f517b431912b370187feb6f25b5f05642a3f266bea1afb278dc	2
30	1	10000000018	10000000018	\\xe9ab2e7a225cfa3434563541ee817d4adfc9b6a6dfb5d752070619ccf7ca2d0c80c80cdee8420ea163bc76acda56ca897fd8feda840482d94a9e455561e14713ad04d4bdcfc3649f171475df609d5bc5353ae74adcfd38c1ff78de9b6dedeaa561dda4de03260de3baf5ec33fdef88af01a140a413d21b29b473624aa6fd9f16	\\x96a32e4b3ae0725c725485392059b05aac644c0a324d4ca78976c836bf13170b	2
31	1	10000000019	10000000019	\\xe9ab2e7a225cfa3434563541ee817d4adfc9b6a6dfb5d752070619ccf7ca2d0c80c80cdee8420ea163bc76acda56ca897fd8feda840482d94a9e455561e14713ad04d4bdcfc3649f171475df609d5bc5353ae74adcfd38c1ff78de9b6dedeaa561dda4de03260de3baf5ec33fdef88af01a140a413d21b29b473624aa6fd9f1696a32e4b3ae0725c725485392059b05aac644c0a324d4ca78976c836bf13170b	\\x20729d27f01da653be81286dda2ec9de9389bf4e870d72f86e819692d01cbdbc	2
32	5	20000000000	20000000004	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1f	\\xe7020bce4fb34c816462ee257a046463b5e11785999d5791ddf9804d2f4ae5819dd283fa9783bc3c9f372504db5eaa33d853e715b926203a3b0a9fb7f64981fb	2
37	1	20000000005	20000000005	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1fe7020bce4fb34c816462ee257a046463b5e11785999d5791ddf9804d2f4ae5819dd283fa9783bc3c9f372504db5eaa33d853e715b926203a3b0a9fb7f64981fb	\\x5866642fce182002d0a3feb7761b2f572ae5c4e1dd81b7827ad812464920e8a4	2
38	1	20000000006	20000000006	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1fe7020bce4fb34c816462ee257a046463b5e11785999d5791ddf9804d2f4ae58132149d2e956f41ced3ff5b0da61aca9839edcc62058bb18648bfbbcd72542d1b	\\x6f2c82cb1e2baeac60d924dc7e12df2209ec3bd7a53d6b9ec42adf35427b4b54	2
39	1	20000000007	20000000007	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1fe7020bce4fb34c816462ee257a046463b5e11785999d5791ddf9804d2f4ae58132149d2e956f41ced3ff5b0da61aca9839edcc62058bb18648bfbbcd72542d1b6f2c82cb1e2baeac60d924dc7e12df2209ec3bd7a53d6b9ec42adf35427b4b54	\\xc55ee6aba87ab81e8cdde0330fc9bd8fc096fa7a31a832f59dda04a534b35253	2
40	1	20000000008	20000000008	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1f48adafdce4d631427512e0b5ed303ee66693b315ebfe76ede2e983dfcc0b3b83	\\x8532156e306b42251ed40b9a55ad1d107840dc518582fd9f4ef956634699a451	2
41	2	20000000009	20000000010	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1f48adafdce4d631427512e0b5ed303ee66693b315ebfe76ede2e983dfcc0b3b838532156e306b42251ed40b9a55ad1d107840dc518582fd9f4ef956634699a451	\\x9908dd1a616aa7f9b83b18a4ad6bac9bf68173893968b13da7a285a55373631e95dad70fb782225696519e899430019d64cf12b030b7f1ab427f7b7e4744fa6e	2
43	4	20000000011	20000000014	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1f48adafdce4d631427512e0b5ed303ee66693b315ebfe76ede2e983dfcc0b3b83d487b2ed22eb0cd2eef0c144df13098adda258c1639a3ff48f83cb5286f4454b95dad70fb782225696519e899430019d64cf12b030b7f1ab427f7b7e4744fa6e	\\xd35ac86198b49c76d3166cb2d418c7d3b48ead4effd31ae560b9246b18097d982dfbab44507e1de3e08b406469909209be0cc6bbd9b4745fe852564e0fdab6624b226d0adf4df8d1a47fd051ca2a76bc72594c03c892f5ad1cb5f88530048b33	2
47	2	20000000015	20000000016	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1f48adafdce4d631427512e0b5ed303ee66693b315ebfe76ede2e983dfcc0b3b83a0fe51a9bc4b60a69b98a2bee8656131f64c6e288729ebeec4269c17e0c017d02dfbab44507e1de3e08b406469909209be0cc6bbd9b4745fe852564e0fdab6624b226d0adf4df8d1a47fd051ca2a76bc72594c03c892f5ad1cb5f88530048b33	\\xe2aa4e7616295cc1737b843f527d5543f2188a032daa62d06a6cfaca19d53df5b936b4f2f921824765f6722a1155127bb1eccf478e76a4e33db9ea2a3856364b	2
49	2	20000000017	20000000018	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1fa2c94d89467193c9e6b60011f3b0b28ba936260da9a312760558aba90fc3a513b936b4f2f921824765f6722a1155127bb1eccf478e76a4e33db9ea2a3856364b	\\x9e3d4ace506a96868d3e51e83aa345d2141a5867f3f96621de005fd96d715b25297524c71dfabd4fe1a6fd5bae2c524e15022a8bb2ca1abade357274ada86b44	2
51	2	20000000019	20000000020	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1fa2c94d89467193c9e6b60011f3b0b28ba936260da9a312760558aba90fc3a51352d029ef185fd0da86d389ad7407dc1eaf12cfb633ecb3a6065bab807f1a21fe297524c71dfabd4fe1a6fd5bae2c524e15022a8bb2ca1abade357274ada86b44	\\xbcf06d5c10f4449fdb275067153480980d65ec8add1f43ab4de1c819d772b84b38ca8c7b7e396356f0465866eb9bba2aeabb1af48fe5d2a11879908288b732d3	2
53	4	20000000021	20000000024	\\x2ddedac6abf5c64750533d44f6613e5966dd81ef43ef310acb9608ff55b36b1fa2c94d89467193c9e6b60011f3b0b28ba936260da9a312760558aba90fc3a5135147798df2af8f78732183e9dd33325b06f7cb08d5d1f555282380bef25bfdb538ca8c7b7e396356f0465866eb9bba2aeabb1af48fe5d2a11879908288b732d3	\\xe68f394edb100fd7600d2a15b504e7d64eb70fce66b7b4872c5e25b13a11b024eaec7b4236593416b2a5530dfacda2b1ac11968fa865caa1e27c7a012e45b47525cc36e0396e0eb65f841646dee1d1ba8370f04c567c58410cc928b09fe2d364	2
\.


--
-- Data for Name: spine_secret; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_secret (key) FROM stdin;
\\xe8fb12219dbe4d248a6598582ff42cd143c3b189e7fa42ef9cad55ca93058c50
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d5d3-a77d-7f40-a0f2-0e4faf2c8dfb	2027-01-02 09:55:47.709878+00	7	\N	ADMIN	enable	public.users	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
12	01a2d5d3-a788-7157-8cf8-94e0662d1652	2027-01-02 09:55:47.720502+00	10	\N	DDL	ALTER TABLE	public.users	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
13	01a2d5d3-a78c-7ff5-a243-9813e05c13c8	2027-01-02 09:55:47.724403+00	10	\N	DDL	ALTER TABLE	public.people	8c5e8dae-7076-44ba-abc4-21bec00fa3bc	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"abbabf6b-7191-461e-bb40-2deb53c84ab9","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"8c5e8dae-7076-44ba-abc4-21bec00fa3bc","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"cabe1f09-7177-4b97-a7d8-1973a867dbdd","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"abbabf6b-7191-461e-bb40-2deb53c84ab9","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"8c5e8dae-7076-44ba-abc4-21bec00fa3bc","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"cabe1f09-7177-4b97-a7d8-1973a867dbdd","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"abbabf6b-7191-461e-bb40-2deb53c84ab9","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"8c5e8dae-7076-44ba-abc4-21bec00fa3bc","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"cabe1f09-7177-4b97-a7d8-1973a867dbdd","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"39219c5f-207b-453f-becd-bef987916fe3","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"cc748803-434e-42e3-b3fd-f2da2e849105","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"cc748803-434e-42e3-b3fd-f2da2e849105","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"39219c5f-207b-453f-becd-bef987916fe3","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"cc748803-434e-42e3-b3fd-f2da2e849105","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"cc748803-434e-42e3-b3fd-f2da2e849105","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"cc748803-434e-42e3-b3fd-f2da2e849105","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"39219c5f-207b-453f-becd-bef987916fe3","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"cc748803-434e-42e3-b3fd-f2da2e849105","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"cc748803-434e-42e3-b3fd-f2da2e849105","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"cc748803-434e-42e3-b3fd-f2da2e849105","options":{"redact":["password"]},"is_screened":true}');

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

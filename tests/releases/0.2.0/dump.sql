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
10000000000	01a2d0e5-ac8d-756f-948d-cc1b2ba108e7	2027-01-01 10:57:22.573425+00	10000000000	739	ADMIN	enable	public.things	ac3acb2f-3702-43fb-8db0-0a078a87d5e4	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\xe32a0239db82bd560eec5ba76cc78c14	\N	\N
10000000001	01a2d0e5-ac91-75d2-9b2b-be5e0a09c9f3	2027-01-01 10:57:22.5771+00	10000000000	739	ADMIN	enable	public.notes	c1bb25f1-41d5-4f13-9b4d-1bfe0aa697c1	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\xba6bfa673867e4c8d552043031f186b2	\N	\N
10000000002	01a2d0e5-ac94-737a-a257-2215864606e5	2027-01-01 10:57:22.580888+00	10000000002	741	INSERT	\N	public.things	ac3acb2f-3702-43fb-8db0-0a078a87d5e4	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xf3dafd7500ff2127a3ca2c10ffe0d71f	\N	\N
10000000003	01a2d0e5-ac94-7738-9133-27e2c93f99ab	2027-01-01 10:57:22.580996+00	10000000002	741	INSERT	\N	public.things	ac3acb2f-3702-43fb-8db0-0a078a87d5e4	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\x598e0fb3e639a0b477afcb92c4a5a60b	\N	\N
10000000004	01a2d0e5-ac95-7e34-b321-6b8d7dbd6427	2027-01-01 10:57:22.581559+00	10000000002	741	INSERT	\N	public.notes	c1bb25f1-41d5-4f13-9b4d-1bfe0aa697c1	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x05ffc2db42004775fcdcc07198a4f502	\N	\N
10000000005	01a2d0e5-ac95-790f-a75f-32888b2362eb	2027-01-01 10:57:22.581584+00	10000000002	741	INSERT	\N	public.notes	c1bb25f1-41d5-4f13-9b4d-1bfe0aa697c1	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\xb0c8916bba01bf37f923306c58f7f570	\N	\N
10000000006	01a2d0e5-ac98-7e95-a19d-ab75196b5ea7	2027-01-01 10:57:22.58446+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\x0e4ff988e96faeaf99fc121204ac22ea	\N	\N
10000000007	01a2d0e5-ac9b-743b-bacc-f556d0b609d8	2027-01-01 10:57:22.587633+00	10000000006	743	ADMIN	enable	shop.sales	6c70033e-5f5b-4661-aee8-706e745cdd20	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\xd0f74785509ab95596f202586ca27dd2	\N	\N
10000000008	01a2d0e5-aca0-7261-bd37-fbc0e9a1116a	2027-01-01 10:57:22.59208+00	10000000006	743	DDL	CREATE TABLE	shop.sales	6c70033e-5f5b-4661-aee8-706e745cdd20	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\x5e6225e56c5dcff02d1765a8ff798aeb	\N	\N
10000000009	01a2d0e5-aca4-791e-b1f6-e62a35989699	2027-01-01 10:57:22.596425+00	10000000006	743	DDL	CREATE TABLE	shop.sales	6c70033e-5f5b-4661-aee8-706e745cdd20	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\x49ff13ac4aab10c2409e29c331dfa7eb	\N	\N
10000000010	01a2d0e5-aca8-7d81-8a69-0fe4efdc16ab	2027-01-01 10:57:22.600798+00	10000000010	745	INSERT	\N	shop.sales	6c70033e-5f5b-4661-aee8-706e745cdd20	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xef2f7333623ba6cdbb50bed3a50841ff	\N	\N
10000000011	01a2d0e5-aca9-7cc9-8f19-0724289fc8a9	2027-01-01 10:57:22.601548+00	10000000010	745	INSERT	\N	shop.sales	6c70033e-5f5b-4661-aee8-706e745cdd20	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x68bcf6f865c24717b811f6f8e4c45305	\N	\N
10000000013	01a2d0e5-acad-7687-92fc-4d18ec2e54bf	2027-01-01 10:57:22.605026+00	10000000013	749	UPDATE	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x9b55628f98d2d5c22e3fa2385894c45f	\N	\N
10000000014	01a2d0e5-acae-7631-9786-fdd8f5a63c79	2027-01-01 10:57:22.606196+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xeceeee75acb8af1f188fd54ccd421bee	\N	\N
10000000015	01a2d0e5-acb1-7c15-88c6-7999bbd70e6f	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	3	\N	\N	\N	\\xaf233e9ce7349ed0110f04f2842354ad	\N	\N
10000000016	01a2d0e5-acb1-7623-b122-25819643815f	2027-01-01 10:57:22.609951+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x565cc2bac461aeacff96feb2911b8416	\N	\N
10000000018	01a2d0e5-acb7-771d-8326-d41489698dbe	2027-01-01 10:57:22.615736+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x087e672dc49100b5b81c4e39c8ef7c34	\N	\N
10000000017	01a2d0e5-acb3-7db2-bbf4-06f521267565	2027-01-01 10:57:22.611096+00	10000000017	755	UPDATE	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "688e9245b4e6396bf65ad675b6e44242"}, "commitments": {"value:email": "aa6702a0d122eb3c9e089565d717b52d88e4f72a3fc955dbad229d9359ae4e89"}}	\N
10000000019	01a2d0e5-acba-7b6d-b180-b9788f7c7ee2	2027-01-01 10:57:22.618591+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7b427f11a97de89ffc21a8fca323760f	\N	\N
10000000012	01a2d0e5-acab-7246-8a16-8de602a0c44f	2027-01-01 10:57:22.603721+00	10000000012	747	INSERT	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "d7a7a758dc4317fafb6fb39f85164d73", "value:org": "c014f92ce83e50b1d579b8edb7cdd5cd", "value:gone": "1f7f8ea9eafea479408ffb7270eed829", "value:name": "257a1406950b232a226cf8d397274a46", "value:seen": "9fef0f11a88b63ea1929a01d6c360173", "value:word": "24dab8f132c9d47e8da69d24633cd4d8", "column:seed": "caa786233e35203462208d46e3770abe"}, "commitments": {"value:email": "9533d8e9f098ad6e48cb8b81bedd843f470738fb11aa0adcd160f064fcff51a4", "column:actor": "49f2c56fc139c88f4ef6c3451fafbbc476a598289f1750b499ff7db9e7c73b42"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d0e5-ad77-75d0-842f-be155c890247	2027-01-01 10:57:22.807361+00	20000000000	768	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xf3d264d1e687af95c383125508c0a7f5	\N	\N
20000000001	01a2d0e5-ad78-7676-8793-3de9e78ef8d3	2027-01-01 10:57:22.808832+00	20000000001	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x481e5f2216b7fcf20d6fd6e37d2d6b71	\N	\N
20000000002	01a2d0e5-ad82-72e7-8e8d-f3b2eb056306	2027-01-01 10:57:22.818067+00	20000000002	770	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 10, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\xb134ece0959078167272acd3df5795e6	\N	\N
20000000003	01a2d0e5-ad87-7673-a721-915429b298fd	2027-01-01 10:57:22.823369+00	20000000003	771	DDL	ALTER TABLE	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\x1dae10a7d3fc33b35e35ea628fb4ecdd	\N	\N
20000000004	01a2d0e5-ad8a-71db-9d55-988dac03dfcf	2027-01-01 10:57:22.826618+00	20000000003	771	DDL	ALTER TABLE	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\\x6d3beade3e911dae1023d9952170c5cf	\N	\N
20000000005	01a2d0e5-ad8d-7be9-89b7-eb24237bcc5d	2027-01-01 10:57:22.829979+00	20000000005	773	UPDATE	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\x82f7eb1a18c092492dc9a181afc766a5	\N	\N
20000000006	01a2d0e5-ad8e-7133-adf4-67856a3b8020	2027-01-01 10:57:22.830872+00	20000000006	775	UPDATE	soft_delete	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xecb90f35bca38133cb12b849f34878f9	\N	\N
20000000007	01a2d0e5-ad90-742f-83d7-4e9035353a99	2027-01-01 10:57:22.832915+00	20000000007	777	UPDATE	\N	public.things	ac3acb2f-3702-43fb-8db0-0a078a87d5e4	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x53b0e7840ddc9e46d17adc5183803516	\N	\N
20000000008	01a2d0e5-ad91-7d21-9c2f-86ab8132ee6f	2027-01-01 10:57:22.833826+00	20000000008	779	DELETE	\N	public.things	ac3acb2f-3702-43fb-8db0-0a078a87d5e4	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\x76ea56d432468b3206b4620986d09d2d	\N	\N
20000000009	01a2d0e5-ad93-7ed1-8197-531644041a47	2027-01-01 10:57:22.835637+00	20000000009	781	DELETE	\N	shop.sales	6c70033e-5f5b-4661-aee8-706e745cdd20	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xc9ab1174ed70c6f5cd4e82e82769962b	\N	\N
20000000010	01a2d0e5-ad94-7255-bfa4-c23ba2f03b0e	2027-01-01 10:57:22.836191+00	20000000009	781	INSERT	\N	shop.sales	6c70033e-5f5b-4661-aee8-706e745cdd20	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x1541c8d7620828d417afcfa5471147db	\N	\N
20000000011	01a2d0e5-ad99-7080-a048-c3b343cf1048	2027-01-01 10:57:22.841191+00	20000000011	783	UPDATE	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	7	5	\N	\N	\\xb38f5385e0c4ec5188f4e4814ffffa58	\N	\N
20000000012	01a2d0e5-ad99-7ac7-b71a-0ce1bf68fe34	2027-01-01 10:57:22.841335+00	20000000011	783	INSERT	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	6	\N	\N	\N	\\x397e4a6526937dd7d934ccab1fd26141	\N	\N
20000000013	01a2d0e5-ada2-736b-b2ce-78920e0af050	2027-01-01 10:57:22.850306+00	20000000013	785	ADMIN	enable	shop.carts	c86142db-aa35-4621-b4dd-fda86bfa8301	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}}, "complete": true}	\\x38ccef3871d6292d2879443e7216c77c	\N	\N
20000000014	01a2d0e5-ada3-7cd3-b910-a4ca9f855828	2027-01-01 10:57:22.8513+00	20000000013	785	INSERT	\N	shop.carts	c86142db-aa35-4621-b4dd-fda86bfa8301	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x7f2587b5f66167e058af08ce6333295c	\N	\N
20000000015	01a2d0e5-ada5-7c7d-b68e-852f0c9ca4a7	2027-01-01 10:57:22.853183+00	20000000015	787	DELETE	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x358f4aa734c94b521c3f4be2f0fa9b9b	\N	\N
20000000016	01a2d0e5-ada5-7f14-a34f-6c943911e901	2027-01-01 10:57:22.85358+00	20000000015	787	DELETE	\N	shop.carts	c86142db-aa35-4621-b4dd-fda86bfa8301	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\xda2a3bb2b0a57008414dbfc886d7f95a	\N	\N
20000000017	01a2d0e5-ada6-709f-9cd5-fd4d07333b63	2027-01-01 10:57:22.85471+00	20000000017	789	TRUNCATE	\N	public.notes	c1bb25f1-41d5-4f13-9b4d-1bfe0aa697c1	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xaa411055d13fd48a20f4137bb7c89578	\N	\N
20000000018	01a2d0e5-ada6-7d3d-be86-638a884b3fa5	2027-01-01 10:57:22.854729+00	20000000017	789	TRUNCATE	\N	public.notes	c1bb25f1-41d5-4f13-9b4d-1bfe0aa697c1	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x5184afa14990333d17fac5fe64a0a837	\N	\N
20000000019	01a2d0e5-ada9-7ad3-8c5f-0ce52a07eb84	2027-01-01 10:57:22.857372+00	20000000019	791	SNAPSHOT	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xf32283559705aedece7c8a34843865f4	\N	\N
20000000020	01a2d0e5-ada9-700d-b734-533e9b1d2dc0	2027-01-01 10:57:22.857396+00	20000000019	791	SNAPSHOT	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x3804fd2cea2990ddd70eda1435ff6a61	\N	\N
20000000021	01a2d0e5-ada9-7d05-87f1-000389705df4	2027-01-01 10:57:22.857408+00	20000000019	791	SNAPSHOT	\N	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xb3bf3b132b9678263c3080127278c207	\N	\N
20000000022	01a2d0e5-adaa-75bf-8eb3-514dfac4dac3	2027-01-01 10:57:22.85825+00	20000000019	791	ADMIN	snapshot	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\x97021fae4c0e43eeefb3c541fbb6112c	\N	\N
20000000023	01a2d0e5-ae87-7e04-add5-1d20d37d5ea6	2027-01-01 10:57:23.079301+00	20000000023	798	UPDATE	\N	shop.sales	6c70033e-5f5b-4661-aee8-706e745cdd20	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x086f2150b4257f824b149ed9f68516e7	\N	\N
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
warehouse	11	2027-01-01 10:57:22.565013+00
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
audit_spine/7ae6a754-ee64-4e16-bcb0-5b95612f30c8
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-01 10:57:22.552548+00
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
0	5	2	6	\\x	\\x39a3f36710665ffe946e236aedc4d87d79971579f2e81c89eb5dd825b933c2dbf74d65d8ed147d9500268d56d2450ecc7ddb0e17f8934d77e000b09f824a7a22
5	1	7	7	\\x39a3f36710665ffe946e236aedc4d87d79971579f2e81c89eb5dd825b933c2dbf74d65d8ed147d9500268d56d2450ecc7ddb0e17f8934d77e000b09f824a7a22	\\xb35096ee168eed7cfcbceaed1ee10448a06dffb92d15e6ea69a7c39d451d91ef
6	2	8	9	\\x39a3f36710665ffe946e236aedc4d87d79971579f2e81c89eb5dd825b933c2db32f6ef9be160146813adfb5c6cc4ae5ab607967775206760a49a325eecc33b07	\\xf18a63f27715a1b8d0def3ad9282e00c5a00187a39e29100a1d7fc4d3431ef73
8	2	10	11	\\x350a5ecd1958cc96eac12c98f6fa78f9472206aaf9c73068942d4c51205fb0f0	\\x00f4703bdc236a800056f0ab266b4d340824d40dfd8b6346fa6e51ae96144519
10	2	10000000000	10000000001	\\x350a5ecd1958cc96eac12c98f6fa78f9472206aaf9c73068942d4c51205fb0f000f4703bdc236a800056f0ab266b4d340824d40dfd8b6346fa6e51ae96144519	\\x973c47d72c288f8b6a272318705ea45e68e4730bd14b2bf78ae497986137f48a
12	4	10000000002	10000000005	\\x350a5ecd1958cc96eac12c98f6fa78f9472206aaf9c73068942d4c51205fb0f07e91825b580d2e405b28bc6f02b942d203669081c7889623e9d8142d2446eb15	\\xde36274ab12d880dc5148bb12a12ed0e2f9100cdad9a732455928f65a15e9a17
16	4	10000000006	10000000009	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae5	\\x02917da63b9c802bf90746dc9e782f904e1827a8cb1bb2a04df40acb9e13ad8e
20	2	10000000010	10000000011	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae502917da63b9c802bf90746dc9e782f904e1827a8cb1bb2a04df40acb9e13ad8e	\\x292ec0237522d7f0234165fc3af9fd5fa7977ba4f42663e4a48b9d4041b822a3
22	1	10000000012	10000000012	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae502917da63b9c802bf90746dc9e782f904e1827a8cb1bb2a04df40acb9e13ad8e292ec0237522d7f0234165fc3af9fd5fa7977ba4f42663e4a48b9d4041b822a3	\\x05e372adfbf2dde36261309568317e786d49e10f9f99fa1405107a84df50949e
23	1	10000000013	10000000013	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae502917da63b9c802bf90746dc9e782f904e1827a8cb1bb2a04df40acb9e13ad8e292ec0237522d7f0234165fc3af9fd5fa7977ba4f42663e4a48b9d4041b822a305e372adfbf2dde36261309568317e786d49e10f9f99fa1405107a84df50949e	\\x1d659f3ab8853424fb5977267680295038222225d844b9317161449fdb3a4155
24	1	10000000014	10000000014	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae5ccc09ae0b11001ad5cb43f3304a9c58c43f2cd5b67c0822cab0846eed8ecce22	\\x0764402415cf5c70eb076e9229929c8b073917d142ef5506fee63214ae0395aa
25	2	10000000015	10000000016	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae5ccc09ae0b11001ad5cb43f3304a9c58c43f2cd5b67c0822cab0846eed8ecce220764402415cf5c70eb076e9229929c8b073917d142ef5506fee63214ae0395aa	\\xbb9d9e6f2c326949294812f283103821932d74ac77893ce207a3063a660bf7ea9c01665ca339c905691b9fd92c339e64321022aa67a0b092d582b1bee791f2ac
27	1	10000000017	10000000017	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae5ccc09ae0b11001ad5cb43f3304a9c58c43f2cd5b67c0822cab0846eed8ecce223af3fe6b4a01ec46360eb471f89774b61cd52dd51a84ed535538fe5dd666b1159c01665ca339c905691b9fd92c339e64321022aa67a0b092d582b1bee791f2ac	\\x1ae71210ee01376e31b9e126267d813bc20c816048ecd34e850103778cecad29
28	1	10000000018	10000000018	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae5ccc09ae0b11001ad5cb43f3304a9c58c43f2cd5b67c0822cab0846eed8ecce220309f1a3971b9b926b2d5acbb266c29012fb2781404fe1733d125846f7d83f52	\\xe1da50f9a0e6c119e240c895b7be2d78e7ff8e90908924186a33d08a9dc6c28f
29	1	10000000019	10000000019	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae5ccc09ae0b11001ad5cb43f3304a9c58c43f2cd5b67c0822cab0846eed8ecce220309f1a3971b9b926b2d5acbb266c29012fb2781404fe1733d125846f7d83f52e1da50f9a0e6c119e240c895b7be2d78e7ff8e90908924186a33d08a9dc6c28f	\\x9e05a55770329f51a998c5d63eae6da207f70f01b72b31a570ab4f26d49145b6
30	5	20000000000	20000000004	\\x1656100c30c7799e4e9edb1452d785e9161df9f3a2eb7504c2695a1930fb9ae5ccc09ae0b11001ad5cb43f3304a9c58c43f2cd5b67c0822cab0846eed8ecce220309f1a3971b9b926b2d5acbb266c29012fb2781404fe1733d125846f7d83f5297383f1e231347cb3147257774bd124cff9021b41b7f89b0ccb109ffd690b4b7	\\x98d118b41a712fc3bf215735d4700879ddd177ca63839bcd2ca5773db6bc6eb256b2552887f2595ef0370280d782d355243ce31485d6a2aea218061c1656b8f1fa6f9c8c05ecb892b3a5e653035d9202518e1ecbaac740086b3eac5a30c33341
35	1	20000000005	20000000005	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b4356b2552887f2595ef0370280d782d355243ce31485d6a2aea218061c1656b8f1fa6f9c8c05ecb892b3a5e653035d9202518e1ecbaac740086b3eac5a30c33341	\\x49bbcf3353729ec18e7a366758597331aedff70a89ef66035990c166739c2e28
36	1	20000000006	20000000006	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b436961514e478808c3edd584fef704cf6ed6c44d754b9dbe639887ddbd70747154	\\x5ff18bc7ccac2963f818d610d44c1557d771847fc53fb8a4f9889b8853f9367d
37	1	20000000007	20000000007	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b436961514e478808c3edd584fef704cf6ed6c44d754b9dbe639887ddbd707471545ff18bc7ccac2963f818d610d44c1557d771847fc53fb8a4f9889b8853f9367d	\\x746f3ef326a44a3271490fd8e92332ed0f4c0ebb4fc3a55ef6a156385a0feb76
38	1	20000000008	20000000008	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b436961514e478808c3edd584fef704cf6ed6c44d754b9dbe639887ddbd707471548bac06593d740a0b9c758b54a752446b03a1744b21266d996842187c17c364e1	\\x031d72bf19a13ace23381acb64bd5ea34f0f43b98c903059df3e3021a71f4b89
39	2	20000000009	20000000010	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b436961514e478808c3edd584fef704cf6ed6c44d754b9dbe639887ddbd707471548bac06593d740a0b9c758b54a752446b03a1744b21266d996842187c17c364e1031d72bf19a13ace23381acb64bd5ea34f0f43b98c903059df3e3021a71f4b89	\\x0d8530539d7546abdd8325ca1c0d81b93056c187c3ea3e951082e16bf0a81cc206989d6bc9e8adf414c5b4765af474a26a4175d0a5b6c9d6baa79b682ab0719d
41	2	20000000011	20000000012	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b43d2e5b6e78d3a9fa1421d7290fc9013aa59e320d25fcf9eb10d73a9a152a86f5d06989d6bc9e8adf414c5b4765af474a26a4175d0a5b6c9d6baa79b682ab0719d	\\x90bcec4c88e3043288564dd48152fcc9f2b8868d8250ab248e6dd4da354d11658f721c4fdc7740475c3eeb7c00f147c2d2ad9b0051c23872dfb4d2547a155496
43	2	20000000013	20000000014	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b43d2e5b6e78d3a9fa1421d7290fc9013aa59e320d25fcf9eb10d73a9a152a86f5d63455bad6e1f7cb0bd0f2f86616e4f040e3cdaf3499f536a8260525ddd9d34698f721c4fdc7740475c3eeb7c00f147c2d2ad9b0051c23872dfb4d2547a155496	\\x4ac882cf860dbdb08168510b64a984a5518b054be368517a19835458ec2855aa9bca225e80f0fddccf6640a386cb998b37739613046315fb5d1b5cd29ab3fcd8
45	2	20000000015	20000000016	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b43d2e5b6e78d3a9fa1421d7290fc9013aa59e320d25fcf9eb10d73a9a152a86f5df0294296c7a71d21f8582dc86692a411ea7303cad5aab0c397114fe842e2f9bc9bca225e80f0fddccf6640a386cb998b37739613046315fb5d1b5cd29ab3fcd8	\\x186c386583281a1ec665f1a9e138717575c8576c5124504dba1f1c77e18e73e08b476c8805cf2f8176b19439188925c2e55f5b405a3555847c78abae9480afd5
47	2	20000000017	20000000018	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b43d2e5b6e78d3a9fa1421d7290fc9013aa59e320d25fcf9eb10d73a9a152a86f5df0294296c7a71d21f8582dc86692a411ea7303cad5aab0c397114fe842e2f9bc611f73a7875db21ecee08dc7d9b28b84b58cf189be1565e6c7770a68de2f1db28b476c8805cf2f8176b19439188925c2e55f5b405a3555847c78abae9480afd5	\\xf86ae5b12ec10080db8cd694d2d65d31a17781e8d64b9edf6394eda03efba63ec37e5358b2f1663a89f66cc94bbbfa0e2397098fe1c50ac1d55bbc2c4967a735
49	4	20000000019	20000000022	\\xe902452791eff8884e711444dce7a72744b8ee99e98207ab737f2ec164270b435db87d96944a01e9a3556402164883da8c23152bf7a815d9e73e726f1ccd48bbc37e5358b2f1663a89f66cc94bbbfa0e2397098fe1c50ac1d55bbc2c4967a735	\\x39d27310ab2678e7a1577df5aced0220987809bd8334a3f9fc61bb51c80154893d643b8733f771b2654e72d6798a53776e2b65abf154f886ac5f43ab46750e682ecf9fc79ad5d18194e8d943f84a0d07eb750b2f6b2d0c38b107e47c80a8615a
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d0e5-ac6c-71c1-a18f-f02cad607fd5	2027-01-01 10:57:22.540538+00	7	\N	ADMIN	enable	public.users	255051a6-bdb5-4b78-9f4e-7ddc02220584	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
10	01a2d0e5-ac74-7bdf-9117-a3c27dd43f6a	2027-01-01 10:57:22.548226+00	10	\N	DDL	ALTER TABLE	public.users	255051a6-bdb5-4b78-9f4e-7ddc02220584	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
11	01a2d0e5-ac78-7387-a11d-d832c9c69c89	2027-01-01 10:57:22.552548+00	10	\N	DDL	ALTER TABLE	public.people	255051a6-bdb5-4b78-9f4e-7ddc02220584	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"c1bb25f1-41d5-4f13-9b4d-1bfe0aa697c1"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"255051a6-bdb5-4b78-9f4e-7ddc02220584","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"ac3acb2f-3702-43fb-8db0-0a078a87d5e4"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c1bb25f1-41d5-4f13-9b4d-1bfe0aa697c1"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"255051a6-bdb5-4b78-9f4e-7ddc02220584","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"ac3acb2f-3702-43fb-8db0-0a078a87d5e4"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c1bb25f1-41d5-4f13-9b4d-1bfe0aa697c1"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"255051a6-bdb5-4b78-9f4e-7ddc02220584","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"ac3acb2f-3702-43fb-8db0-0a078a87d5e4"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"c86142db-aa35-4621-b4dd-fda86bfa8301"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"6c70033e-5f5b-4661-aee8-706e745cdd20","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"6c70033e-5f5b-4661-aee8-706e745cdd20","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c86142db-aa35-4621-b4dd-fda86bfa8301"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"6c70033e-5f5b-4661-aee8-706e745cdd20","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"6c70033e-5f5b-4661-aee8-706e745cdd20","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"6c70033e-5f5b-4661-aee8-706e745cdd20","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c86142db-aa35-4621-b4dd-fda86bfa8301"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"6c70033e-5f5b-4661-aee8-706e745cdd20","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"6c70033e-5f5b-4661-aee8-706e745cdd20","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"6c70033e-5f5b-4661-aee8-706e745cdd20","options":{"redact":["password"]}}');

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
